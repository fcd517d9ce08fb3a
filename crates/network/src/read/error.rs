//! What is wrong with a file, and where.

use std::fmt;

/// The most characters of a file that a message repeats in one piece.
const EXCERPT: usize = 120;

/// A file that cannot be read. It displays as
///
/// ```text
/// polska.txt:27: unknown node `Warsow`
///     Link_0_10 ( Gdansk Warsow ) 0 0 0 156 ( )
/// hint: did you mean Warsaw?
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: Option<(usize, String)>,
    cause: String,
    hint: Option<String>,
}

impl ReadError {
    /// An error about a file as a whole. [`Source::error_at`](crate::Source::error_at) makes one
    /// about a line.
    pub fn new(file: impl Into<String>, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            file: file.into(),
            line: None,
            cause: cause.into(),
            hint: None,
        }))
    }

    /// Places the error at a byte offset in `text`.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        // The end of the file belongs to the last line that holds something.
        let last = text
            .trim_end()
            .char_indices()
            .next_back()
            .map_or(0, |(at, _)| at);
        let offset = (0..=offset.min(last))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = offset + after.find('\n').unwrap_or(after.len());
        // A minified file is one line: show the part around the fault.
        let lead = text[start..offset].char_indices().nth_back(EXCERPT * 2 / 3);
        let shown = match lead {
            Some((at, _)) if end - start > EXCERPT => {
                format!("...{}", excerpt(&text[start + at..end]))
            }
            _ => excerpt(text[start..end].trim()),
        };
        self.0.line = Some((before.matches('\n').count() + 1, shown));
        self
    }

    /// The same error with advice on how to mend the file.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// The same error with the hint `did you mean ...?`, if a candidate is close to `name`.
    #[must_use]
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match crate::did_you_mean(name, candidates) {
            Some(closest) => self.with_hint(format!("did you mean {closest}?")),
            None => self,
        }
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line.as_ref().map(|&(number, _)| number)
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// How to mend it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            file,
            line,
            cause,
            hint,
        } = &*self.0;
        match line {
            Some((number, text)) => write!(f, "{file}:{number}: {}\n    {text}", printable(cause))?,
            None => write!(f, "{file}: {}", printable(cause))?,
        }
        match hint {
            Some(hint) => write!(f, "\nhint: {}", printable(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for ReadError {}

/// The start of a piece of a file, safe to print.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT) {
        Some((cut, _)) => printable(&text[..cut]) + "...",
        None => printable(text),
    }
}

/// Keeps a file's control characters away from the terminal.
fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\t' | '\n' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(visible).collect()
}
