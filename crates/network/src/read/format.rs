//! Telling formats apart by content.

use std::fmt;

use super::{ReadError, Source, native};

/// The format of a network file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SNDlib's native format.
    SndlibNative,
    /// SNDlib's XML format.
    SndlibXml,
    /// A CSV or TSV table of links.
    Table,
    /// GraphML.
    GraphMl,
    /// NetworkX's node-link JSON.
    NodeLinkJson,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SndlibNative => "SNDlib native",
            Self::SndlibXml => "SNDlib XML",
            Self::Table => "table",
            Self::GraphMl => "GraphML",
            Self::NodeLinkJson => "node-link JSON",
        })
    }
}

/// For messages about a file that is in no known format.
pub(super) const KNOWN: &str =
    "the formats are SNDlib native and XML, CSV or TSV tables, GraphML and node-link JSON";

/// What the start of a file shows. The root element then tells the XML formats apart.
pub(super) enum Syntax {
    Native,
    Xml,
    Json,
    Table,
}

pub(super) fn detect(source: &Source) -> Result<Syntax, ReadError> {
    let text = source.text().trim_start();
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let Some(first) = lines.clone().next() else {
        return Err(source.error("the file is empty, or holds only comments"));
    };
    let after = |prefix: &str| text.strip_prefix(prefix).map(str::trim_start);
    let header = first
        .strip_prefix('?')
        .is_some_and(|rest| rest.to_lowercase().contains("sndlib"));
    if text.starts_with('<') {
        Ok(Syntax::Xml)
    } else if text.starts_with('{')
        || after("[").is_some_and(|rest| rest.starts_with(['{', '[', ']']))
    {
        Ok(Syntax::Json)
    } else if header || has_section(text) {
        Ok(Syntax::Native)
    } else if lines.any(|line| {
        line.strip_prefix("graph")
            .is_some_and(|rest| rest.trim() == "[")
    }) {
        Err(source
            .error("the file is GML, which is not read")
            .with_hint("save it as GraphML, as NetworkX's write_graphml does"))
    } else {
        Ok(Syntax::Table)
    }
}

/// Whether a line starts a section that is empty, goes on below, or holds brackets of its own.
/// The title of a table, such as `Links (draft)`, does not.
fn has_section(text: &str) -> bool {
    let mut offset = 0;
    text.split_inclusive('\n').any(|line| {
        offset += line.len();
        let line = line.trim_start();
        let length = line
            .find(|c: char| !c.is_ascii_alphabetic() && c != '_')
            .unwrap_or(line.len());
        if native::section(&line[..length]).is_none() {
            return false;
        }
        let Some(inside) = text[offset - line.len() + length..]
            .trim_start()
            .strip_prefix('(')
        else {
            return false;
        };
        let inside = inside.lines().next().unwrap_or_default().trim();
        !inside.contains(')') || inside.starts_with([')', '#']) || inside.contains('(')
    })
}
