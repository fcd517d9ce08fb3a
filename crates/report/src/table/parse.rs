//! Reading a run table.

use std::path::Path;
use std::str::FromStr;

use csv::StringRecord;

use super::{COLUMNS, FORMAT_VERSION, REQUIRED_COLUMNS, unquote};
use crate::{Error, Run, RunKey, Settings, Status};

/// A last row that a crash cut short.
pub(crate) struct Torn {
    pub line: u64,
    /// The length of the file without it.
    pub offset: usize,
}

pub(crate) struct Contents {
    /// Each run with its line.
    pub runs: Vec<(u64, Run)>,
    pub torn: Option<Torn>,
}

pub(crate) fn parse(path: &Path, bytes: &[u8]) -> Result<Contents, Error> {
    let first_line = bytes
        .split(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    let delimiter = [b',', b';', b'\t']
        .into_iter()
        .find(|d| first_line.contains(d))
        .unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .from_reader(bytes);
    let not_utf8 = "this is not UTF-8 text; save the table as CSV in UTF-8";
    let header = reader
        .headers()
        .map_err(|_| Error::line(path, 1, not_utf8))?;
    let header: Vec<_> = header
        .iter()
        .map(|name| name.trim().to_lowercase())
        .collect();
    let columns = COLUMNS.map(|name| header.iter().position(|cell| cell == name));
    if let Some(missing) = columns[..REQUIRED_COLUMNS].iter().position(Option::is_none) {
        let cause = format!("not a run table: it has no column `{}`", COLUMNS[missing]);
        return Err(Error::line(path, 1, cause));
    }

    let mut contents = Contents {
        runs: Vec::new(),
        torn: None,
    };
    let mut record = csv::ByteRecord::new();
    let (mut line, mut counted) = (1, 0);
    loop {
        // The reader's own line count leaves out the blank lines and the `\n` of a `\r\n` that
        // precede a record.
        let start = reader.position().byte() as usize;
        let start = start
            + bytes[start..]
                .iter()
                .take_while(|byte| b"\r\n".contains(byte))
                .count();
        line += bytes[counted..start]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count() as u64;
        counted = start;
        if !reader
            .read_byte_record(&mut record)
            .map_err(|error| Error::line(path, line, error))?
        {
            return Ok(contents);
        }
        let lacks_version = header.last().is_some_and(|name| name == "format_version")
            && record.get(header.len() - 1).is_none_or(<[u8]>::is_empty);
        if lacks_version && !bytes[start..].iter().any(|byte| b"\r\n".contains(byte)) {
            contents.torn = Some(Torn {
                line,
                offset: start,
            });
        } else if record.iter().any(|cell| !cell.trim_ascii().is_empty()) {
            if record.len() != header.len() {
                let cause = format!(
                    "the row has {} cells, the header {}",
                    record.len(),
                    header.len()
                );
                return Err(Error::line(path, line, cause));
            }
            let cells = StringRecord::from_byte_record(record.clone())
                .map_err(|_| Error::line(path, line, not_utf8))?;
            let row = Row {
                cells,
                columns: &columns,
                decimal_comma: delimiter == b';',
            };
            contents.runs.push((
                line,
                row.run().map_err(|cause| Error::line(path, line, cause))?,
            ));
        }
    }
}

struct Row<'a> {
    cells: StringRecord,
    /// Where each of [`COLUMNS`] is.
    columns: &'a [Option<usize>],
    decimal_comma: bool,
}

impl Row<'_> {
    fn text(&self, name: &str) -> &str {
        let column = COLUMNS
            .iter()
            .position(|&known| known == name)
            .and_then(|i| self.columns[i]);
        column.map_or("", |column| unquote(&self.cells[column]))
    }

    fn whole<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        match self.text(name).trim() {
            "" => Ok(None),
            text => text
                .parse()
                .map(Some)
                .map_err(|_| format!("{name} must be a whole number, not `{text}`")),
        }
    }

    fn real(&self, name: &str) -> Result<Option<f64>, String> {
        let text = self.text(name).trim();
        let value = if self.decimal_comma {
            text.replace(',', ".").parse()
        } else {
            text.parse::<f64>()
        };
        match value {
            _ if text.is_empty() => Ok(None),
            Ok(value) if value.is_finite() => Ok(Some(value)),
            _ => Err(format!("{name} must be a number, not `{text}`")),
        }
    }

    fn size(&self, name: &str) -> Result<Option<f64>, String> {
        match self.real(name)? {
            Some(value) if value < 0.0 => Err(format!("{name} cannot be negative, as {value} is")),
            value => Ok(value),
        }
    }

    fn run(&self) -> Result<Run, String> {
        if let Some(version) = self
            .whole::<u32>("format_version")?
            .filter(|&v| v > FORMAT_VERSION)
        {
            return Err(format!(
                "format_version {version} needs a newer hopsnd; this one reads {FORMAT_VERSION}"
            ));
        }
        let empty = |name: &str| format!("{name} is empty");
        let name = |name| {
            Some(self.text(name))
                .filter(|text| !text.is_empty())
                .ok_or_else(|| empty(name))
        };
        let run = Run {
            key: RunKey::new(
                name("instance")?,
                name("algorithm")?.trim(),
                self.whole("paths")?.ok_or_else(|| empty("paths"))?,
                self.whole("hops")?.ok_or_else(|| empty("hops"))?,
                self.whole("seed")?.unwrap_or(0),
            ),
            status: name("status")?
                .trim()
                .parse()
                .map_err(|error: Error| error.to_string())?,
            objective: self.real("objective")?,
            bound: self.real("bound")?,
            lp_bound: self.real("lp_bound")?,
            seconds: self.size("seconds")?.ok_or_else(|| empty("seconds"))?,
            separation_seconds: self.size("separation_seconds")?,
            nodes: self.whole("nodes")?,
            cuts: self.whole("cuts")?,
            iterations: self.whole("iterations")?,
            lp_iterations: self.whole("lp_iterations")?,
            message: self.text("message").to_owned(),
            digest: self.text("digest").to_owned(),
            settings: Settings {
                time_limit: self.size("time_limit")?,
                memory_limit: self.size("memory_limit")?,
                options: self.text("options").to_owned(),
                solver: self.text("solver").to_owned(),
            },
        };
        if matches!(run.status, Status::Optimal | Status::Feasible) && run.objective.is_none() {
            return Err(format!(
                "the status is {}, but objective is empty",
                run.status
            ));
        }
        Ok(run)
    }
}
