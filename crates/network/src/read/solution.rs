//! A capacitated design in SNDlib's native solution format, from any program.

use std::collections::{BTreeMap, HashMap};

use super::error::excerpt;
use super::number::Numbers;
use super::source::Place;
use super::tokens::{Kind, Token, Tokens};
use super::{ReadError, Source};
use crate::solution_file::{BACKUP, INTACT, new_ids};
use crate::{DemandId, LinkId, Network};

const SECTIONS: &str = "a solution has LINK-CONFIGURATIONS ( link ( {capacity count}* ) ), and for each state \
    ROUTINGS state ( demand ( {flow ( link+ )}+ ) )";

/// The paths of some demands in one state, each after its number of routing units.
pub type Routings = BTreeMap<DemandId, Vec<(f64, Vec<LinkId>)>>;

/// What a solution file says. Whether that is a design is not checked.
#[derive(Debug, Default)]
pub struct SolutionFile {
    /// The `(capacity, count)` of each link's modules, among which is its installed capacity.
    pub modules: BTreeMap<LinkId, Vec<(f64, f64)>>,
    /// The paths when nothing fails.
    pub intact: Routings,
    /// Those that a demand takes when its own are hit, unless the failure has others for it.
    pub backups: Routings,
    /// Those after the loss of a link.
    pub without: BTreeMap<LinkId, Routings>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    network: &'a Network,
    /// The names of the links and of the demands for which hopsnd writes other ids, by those.
    names: [HashMap<String, &'a str>; 2],
}

impl SolutionFile {
    /// Reads a solution for this network.
    pub fn from_source(source: &Source, network: &Network) -> Result<Self, ReadError> {
        let names =
            new_ids(network).map(|ids| ids.into_iter().map(|(name, id)| (id, name)).collect());
        let mut parser = Parser {
            tokens: Tokens::new(source),
            network,
            names,
        };
        parser.header()?;
        let (mut solution, mut seen) = (Self::default(), Vec::new());
        while parser.tokens.peek()?.kind != Kind::End {
            let (word, at) = parser.word("a section")?;
            let state = match word.to_uppercase().replace('_', "-").as_str() {
                "LINK-CONFIGURATIONS" => None,
                "ROUTINGS" | "ROUTING" => Some(parser.word("the name of a state")?),
                _ => {
                    return Err(at
                        .error(format!("expected a section, found `{}`", excerpt(&word)))
                        .with_hint(SECTIONS));
                }
            };
            let name = state.as_ref().map(|state| state.0.clone());
            if seen.contains(&name) {
                return Err(at.error(
                    format!("a second section {word} {}", name.unwrap_or_default()).trim_end(),
                ));
            }
            seen.push(name);
            parser.open()?;
            match state {
                None => solution.modules = parser.modules()?,
                Some((name, _)) if name == INTACT => solution.intact = parser.routings()?,
                Some((name, _)) if name == BACKUP => solution.backups = parser.routings()?,
                Some(name) => drop(
                    solution
                        .without
                        .insert(parser.link(name)?, parser.routings()?),
                ),
            }
        }
        if !seen.contains(&None) {
            return Err(source
                .cut_short("the file ends with no LINK-CONFIGURATIONS section")
                .with_hint(SECTIONS));
        }
        Ok(solution)
    }
}

type Word<'a> = (String, Place<'a>);

impl<'a> Parser<'a> {
    /// Skips the optional line `?SNDlib native format; type: solution; version: 1.0`.
    fn header(&mut self) -> Result<(), ReadError> {
        let Token {
            kind: Kind::Word(word),
            at,
            ..
        } = self.tokens.peek()?
        else {
            return Ok(());
        };
        if word.starts_with('<') {
            return Err(
                at.error("this is XML, but a solution is read in SNDlib's native format only")
            );
        } else if word.starts_with('?') {
            let line = self.tokens.line().unwrap_or_default().to_lowercase();
            if line.contains("type") && !line.contains("solution") {
                return Err(at.error("this SNDlib file is not of the type `solution`"));
            }
        }
        Ok(())
    }

    fn unexpected(token: &Token, wanted: &str) -> ReadError {
        let found = match &token.kind {
            Kind::Word(word) => format!("`{}`", excerpt(word)),
            Kind::Open => "`(`".into(),
            Kind::Close => "`)`".into(),
            Kind::End => "the end of the file".into(),
        };
        token
            .at
            .error(format!("expected {wanted}, found {found}"))
            .with_hint(SECTIONS)
    }

    fn word(&mut self, wanted: &str) -> Result<Word<'a>, ReadError> {
        match self.tokens.next()? {
            Token {
                kind: Kind::Word(word),
                at,
                ..
            } => Ok((word.into_owned(), at)),
            other => Err(Self::unexpected(&other, wanted)),
        }
    }

    fn open(&mut self) -> Result<(), ReadError> {
        match self.tokens.next()? {
            Token {
                kind: Kind::Open, ..
            } => Ok(()),
            other => Err(Self::unexpected(&other, "`(`")),
        }
    }

    /// The next word of a list, or `None` at its closing bracket.
    fn item(&mut self, wanted: &str) -> Result<Option<Word<'a>>, ReadError> {
        match self.tokens.next()? {
            Token {
                kind: Kind::Word(word),
                at,
                ..
            } => Ok(Some((word.into_owned(), at))),
            Token {
                kind: Kind::Close, ..
            } => Ok(None),
            other => Err(Self::unexpected(&other, &format!("{wanted} or `)`"))),
        }
    }

    fn link(&self, (id, at): Word) -> Result<LinkId, ReadError> {
        let name = self.names[0].get(&id).copied().unwrap_or(&id);
        self.network
            .resolve_link(name)
            .map_err(|error| at.error(error.to_string()))
    }

    fn modules(&mut self) -> Result<BTreeMap<LinkId, Vec<(f64, f64)>>, ReadError> {
        let mut links = BTreeMap::new();
        while let Some((id, at)) = self.item("a link")? {
            let (link, mut modules) = (self.link((id.clone(), at))?, Vec::new());
            self.open()?;
            while let Some(capacity) = self.item("a module's capacity")? {
                let count = self.word("the number of modules")?;
                modules.push((
                    amount(capacity, "capacity")?,
                    amount(count, "number of modules")?,
                ));
            }
            if links.insert(link, modules).is_some() {
                return Err(at.error(format!("link `{}` is listed twice", excerpt(&id))));
            }
        }
        Ok(links)
    }

    fn routings(&mut self) -> Result<Routings, ReadError> {
        let mut routings = Routings::new();
        while let Some((id, at)) = self.item("a demand")? {
            let name = self.names[1].get(&id).copied().unwrap_or(&id);
            let demand =
                (self.network.resolve_demand(name)).map_err(|error| at.error(error.to_string()))?;
            let mut paths = Vec::new();
            self.open()?;
            while let Some(flow) = self.item("a path's flow")? {
                let (flow, mut links) = (amount(flow, "flow")?, Vec::new());
                self.open()?;
                while let Some(link) = self.item("a link")? {
                    links.push(self.link(link)?);
                }
                paths.push((flow, links));
            }
            if routings.insert(demand, paths).is_some() {
                return Err(at.error(format!(
                    "demand `{}` is listed twice in one state",
                    excerpt(&id)
                )));
            }
        }
        Ok(routings)
    }
}

fn amount((text, at): Word, what: &str) -> Result<f64, ReadError> {
    Numbers::standard(None).amount(&text, what, at)
}
