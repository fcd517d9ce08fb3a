//! Which of the options hold for which file, and those that fit none.

use std::collections::HashSet;
use std::path::Path;

use super::draft::Draft;
use super::{
    Candidates, Format, ReadError, ReadOptions, Source, format, matrix, risks, sites, table,
};

impl ReadOptions {
    pub(super) fn candidate_table(&self) -> Option<&Path> {
        match &self.candidates {
            Some(Candidates::Table(path)) => Some(path),
            _ => None,
        }
    }

    /// Whether `--candidates` makes links from the positions of the nodes.
    pub(super) fn makes_links(&self) -> bool {
        self.candidates.is_some() && self.candidate_table().is_none()
    }

    /// The options for one of two files of links. A heading that only the `other` has is meant for that.
    pub(super) fn for_one_of(&self, this: &Source, other: Option<&Source>) -> Self {
        let mut options = self.clone();
        let Some(other) = other else { return options };
        let texts =
            std::cell::LazyCell::new(|| [this, other].map(|source| source.text().to_lowercase()));
        let is_theirs = |heading: &String| {
            let [this, other] = texts
                .each_ref()
                .map(|text| has_word(text, &heading.to_lowercase()));
            other && !this
        };
        options.cost_attribute.take_if(|heading| is_theirs(heading));
        options
            .capacity_attribute
            .take_if(|heading| is_theirs(heading));
        if options.link_columns.iter().take(2).any(is_theirs) {
            options.link_columns.clear();
        } else if options.link_columns.get(2).is_some_and(is_theirs) {
            options.link_columns.remove(2);
        }
        options
    }

    /// The options for a file of which only the nodes or the demands count.
    pub(super) fn for_part(&self) -> Self {
        Self {
            decimal: self.decimal,
            coordinates: self.coordinates,
            further: self.further.clone(),
            ..Self::default()
        }
    }

    /// Refuses an option that would have no effect, since the user expects one.
    fn check_fit(&self, format: Format, source: &Source, has_links: bool) -> Result<(), ReadError> {
        use Format::{EdgeList, GeoJson, Gml, GraphMl, NodeLinkJson, Table};
        let graph = matches!(format, GraphMl | NodeLinkJson | Gml | GeoJson);
        let has_columns = graph || matches!(format, Table | EdgeList);
        let misfit = if self.cost_attribute.is_some() && !has_columns {
            "--cost-attribute goes with tables and graphs"
        } else if self.capacity_attribute.is_some() && !has_columns {
            "--capacity-attribute goes with tables and graphs"
        } else if self.length_attribute.is_some() && has_links && !has_columns {
            "--length-attribute goes with tables and graphs"
        } else if self.metric_attribute.is_some() && has_links && !has_columns {
            "--metric-attribute goes with tables and graphs"
        } else if !self.link_columns.is_empty() && !matches!(format, Table | GeoJson) {
            "--link-columns goes with a table of links or GeoJSON"
        } else if self.name_attribute.is_some() && !graph {
            "--name-attribute goes with GraphML, GML, GeoJSON and node-link JSON"
        } else {
            return Ok(());
        };
        Err(source.misfit(format!("{misfit}, but this file's format is {format}")))
    }

    /// Refuses `--paths-attribute` for demands that come with no columns.
    pub(super) fn refuse_paths(&self, source: &Source, why: &str) -> Result<(), ReadError> {
        let Some(heading) = &self.paths_attribute else {
            return Ok(());
        };
        let error = source.error(format!(
            "--paths-attribute goes with a table of demands, but {why}"
        ));
        Err(error.with_hint(format!(
            "give --demands a table with the columns source, target and {heading}"
        )))
    }

    /// The links of a file in any format.
    pub(super) fn links_of<'a>(
        &self,
        source: &'a Source,
        may_be_sites: bool,
    ) -> Result<(Format, Draft<'a>), ReadError> {
        let (format, draft) = if let Some(found) = format::read(source, self, true)? {
            found
        } else if self.link_columns.is_empty()
            && let Some(matrix) = matrix::find(source, None)?
        {
            (Format::Matrix, matrix.into_links(self)?)
        } else if may_be_sites && sites::is_list(source, self) {
            (Format::Table, sites::read(source, self, &HashSet::new())?)
        } else {
            (Format::Table, table::read_links(source, self)?)
        };
        self.check_fit(format, source, !draft.links.is_empty())?;
        Ok((format, draft))
    }
}

fn has_word(text: &str, word: &str) -> bool {
    let is_edge = |c: Option<char>| !c.is_some_and(char::is_alphanumeric);
    text.match_indices(word).any(|(at, _)| {
        is_edge(text[..at].chars().next_back()) && is_edge(text[at + word.len()..].chars().next())
    })
}

/// Whether a file has the column of risk groups, unless it has no links.
pub(super) fn risk_column(
    draft: &mut Draft<'_>,
    format: Format,
    source: &Source,
) -> Option<Result<(), ReadError>> {
    let misfit = || {
        let cause = format!(
            "--risk-attribute goes with tables and graphs, but this file's format is {format}"
        );
        Err(source
            .error(cause)
            .with_hint("--scenarios FILE.toml gives risk groups for any format"))
    };
    (!draft.links.is_empty()).then(|| draft.risk_column.take().unwrap_or_else(misfit))
}

/// One of the files of links must have the column of risk groups.
pub(super) fn check_risks(
    draft: &mut Draft<'_>,
    file: &Source,
    heading: &str,
    columns: Vec<Result<(), ReadError>>,
) -> Result<(), ReadError> {
    if !columns.iter().any(Result::is_ok) {
        let cause = "--risk-attribute names a column of links, but the file has no links";
        let error = columns.into_iter().find_map(Result::err);
        return Err(error.unwrap_or_else(|| file.misfit(cause)));
    }
    for error in columns.into_iter().filter_map(Result::err) {
        let file = error.file();
        draft.warnings.push(format!(
            "{file} has no `{heading}`, so its links lie in no risk group"
        ));
    }
    risks::report(draft, heading);
    Ok(())
}
