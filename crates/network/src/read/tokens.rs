//! The words and brackets of SNDlib's native format.

use std::borrow::Cow;

use super::source::Place;
use super::{ReadError, Source};

/// Whether this character cannot be part of a name that has no quotes.
pub(crate) fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | '#')
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind<'a> {
    Open,
    Close,
    Word(Cow<'a, str>),
    End,
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub at: Place<'a>,
    /// Whether a line end lies between the last token and this one.
    pub starts_line: bool,
}

/// A position in the file. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    source: &'a Source,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, offset: 0 }
    }

    pub fn peek(mut self) -> Result<Token<'a>, ReadError> {
        self.next()
    }

    pub fn next(&mut self) -> Result<Token<'a>, ReadError> {
        self.try_next().ok_or_else(|| {
            self.source
                .error_at(self.offset, "this quote is not closed on its line")
        })
    }

    /// The next token, or `None` at an open quote. An error takes a pass over the file to count
    /// lines, which a look ahead at every record cannot afford.
    pub fn try_next(&mut self) -> Option<Token<'a>> {
        let starts_line = self.skip_blanks();
        let at = self.source.place(self.offset);
        let rest = self.rest();
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('(') => (Kind::Open, 1),
            Some(')') => (Kind::Close, 1),
            Some('"') => {
                let (word, length) = quoted(rest).filter(|(word, _)| !word.contains('\n'))?;
                (Kind::Word(word), length)
            }
            Some(_) => {
                let length = rest.find(ends_word).unwrap_or(rest.len());
                (Kind::Word(rest[..length].into()), length)
            }
        };
        self.offset += length;
        Some(Token {
            kind,
            at,
            starts_line,
        })
    }

    /// Takes the raw text from the next token to the end of its line, or `None` at the end.
    pub fn line(&mut self) -> Option<&'a str> {
        self.skip_blanks();
        let line = self.rest().lines().next()?;
        self.offset += line.len();
        Some(line)
    }

    /// Gives back the last bytes of the line just taken.
    pub fn unread(&mut self, bytes: usize) {
        self.offset -= bytes;
    }

    fn rest(&self) -> &'a str {
        &self.source.text()[self.offset..]
    }

    /// Skips white space and comments, and tells whether it passed a line end.
    fn skip_blanks(&mut self) -> bool {
        let mut new_line = false;
        while let Some(c) = self.rest().chars().next() {
            new_line |= c == '\n';
            self.offset += match c {
                '#' => self.rest().find('\n').unwrap_or(self.rest().len()),
                c if c.is_whitespace() => c.len_utf8(),
                _ => break,
            };
        }
        new_line
    }
}

/// The contents and the length of the quoted text that `text` starts with, where `""` is one quote;
/// `None` if it is never closed.
pub(super) fn quoted(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let mut end = 1;
    loop {
        end += text[end..].find('"')? + 1;
        if !text[end..].starts_with('"') {
            break;
        }
        end += 1;
    }
    let inner = &text[1..end - 1];
    let contents = if inner.contains('"') {
        inner.replace("\"\"", "\"").into()
    } else {
        inner.into()
    };
    Some((contents, end))
}
