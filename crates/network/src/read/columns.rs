//! What the columns of a table, or the attributes of a graph, mean.

use super::draft::{Name, UNRESOLVED};
use super::error::excerpt;
use super::number::Numbers;
use super::source::Place;
use super::{ReadError, limits};
use crate::{Link, Module};

// Each list holds the names of one field, as `key` writes them, the preferred first.
pub(super) const SOURCE: &[&str] = &[
    "source",
    "from",
    "src",
    "origin",
    "sourcenode",
    "sourceid",
    "fromnode",
    "node1",
    "nodea",
    "sitea",
    "aend",
    "start",
    "u",
];
pub(super) const TARGET: &[&str] = &[
    "target",
    "to",
    "dst",
    "dest",
    "destination",
    "targetnode",
    "targetid",
    "tonode",
    "node2",
    "nodeb",
    "siteb",
    "bend",
    "zend",
    "end",
    "v",
];
const SETUP_COST: &[&str] = &["setupcost", "fixedcost"];
const COST: &[&str] = &["cost", "costs", "linkcost", "price", "weight"];
const LONGITUDE: &[&str] = &["longitude", "lon", "long", "lng"];
const LATITUDE: &[&str] = &["latitude", "lat"];

/// A heading without letter case, punctuation or a unit in brackets: `Setup cost (EUR)` is `setupcost`.
pub(super) fn key(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or(heading);
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// A row of a table, or a node or an edge of a graph.
pub(super) trait Record<'a> {
    /// The value in this column, unless it is empty.
    fn cell(&self, column: usize) -> Option<&Name<'a>>;
    fn place(&self) -> Place<'a>;
}

/// A column that has a meaning.
pub(super) struct Column {
    pub index: usize,
    pub heading: String,
}

impl Column {
    pub fn required<'r, 'a>(&self, record: &'r impl Record<'a>) -> Result<&'r Name<'a>, ReadError> {
        record.cell(self.index).ok_or_else(|| {
            let error = record
                .place()
                .error(format!("no value for `{}`", self.heading));
            error.with_hint("fill it in or remove the entry; nothing is assumed for it")
        })
    }

    pub fn amount<'a>(&self, record: &impl Record<'a>, numbers: Numbers) -> Result<f64, ReadError> {
        let cell = self.required(record)?;
        numbers.amount(&cell.text, &self.heading, cell.at)
    }
}

/// The amount in a column that may be absent or empty.
pub(super) fn optional_amount<'a>(
    column: &Option<Column>,
    record: &impl Record<'a>,
    numbers: Numbers,
) -> Result<Option<f64>, ReadError> {
    let filled = column
        .as_ref()
        .filter(|column| record.cell(column.index).is_some());
    filled
        .map(|column| column.amount(record, numbers))
        .transpose()
}

/// The headings, and which of them have been given a meaning.
pub(super) struct Columns<'a> {
    headings: Vec<String>,
    keys: Vec<String>,
    taken: Vec<bool>,
    /// Such as `column` or `edge attribute`.
    noun: &'static str,
    at: Place<'a>,
}

impl<'a> Columns<'a> {
    pub fn new(headings: Vec<String>, noun: &'static str, at: Place<'a>) -> Self {
        let keys = headings.iter().map(|heading| key(heading)).collect();
        Self {
            taken: vec![false; headings.len()],
            headings,
            keys,
            noun,
            at,
        }
    }

    /// Takes the column with the first of these keys that any has.
    pub fn take(&mut self, keys: &[&str]) -> Result<Option<Column>, ReadError> {
        for wanted in keys {
            let mut found = self.free().filter(|&index| self.keys[index] == *wanted);
            let (first, second) = (found.next(), found.next());
            drop(found);
            if let (Some(first), Some(second)) = (first, second) {
                let [first, second] = [first, second].map(|index| excerpt(&self.headings[index]));
                let cause = format!("the {}s `{first}` and `{second}` mean the same", self.noun);
                return Err(self.at.error(cause).with_hint("rename or remove one"));
            } else if let Some(index) = first {
                return Ok(Some(self.claim(index)));
            }
        }
        Ok(None)
    }

    /// Takes the column that the user named with `option`.
    pub fn take_named(&mut self, heading: &str, option: &str) -> Result<Column, ReadError> {
        let exact = self.free().find(|&index| self.headings[index] == heading);
        let wanted = key(heading);
        let column = match exact {
            Some(index) => Some(self.claim(index)),
            None if wanted.is_empty() => None,
            None => self.take(&[&wanted])?,
        };
        column.ok_or_else(|| {
            let error = self.at.source.error(format!(
                "no {} is called `{heading}`, which {option} names",
                self.noun
            ));
            let choices = self.unused().unwrap_or_else(|| "nothing".to_owned());
            error
                .with_hint(format!("to choose from: {choices}"))
                .suggest(
                    heading,
                    self.free().map(|index| self.headings[index].as_str()),
                )
        })
    }

    /// The first free column with this key.
    pub fn peek(&self, key: &str) -> Option<usize> {
        self.free().find(|&index| self.keys[index] == key)
    }

    /// The columns that have a meaning so far.
    pub fn taken(&self) -> Vec<usize> {
        (0..self.taken.len())
            .filter(|&index| self.taken[index])
            .collect()
    }

    /// The headings that have no meaning, for a message.
    pub fn unused(&self) -> Option<String> {
        let headings = self.free().map(|index| self.headings[index].as_str());
        let headings: Vec<_> = headings.filter(|heading| !heading.is_empty()).collect();
        (!headings.is_empty()).then(|| excerpt(&headings.join(", ")))
    }

    /// Tells the user which columns are left out.
    pub fn unused_note(&self) -> Option<String> {
        let (file, noun) = (self.at.source.name(), self.noun);
        self.unused()
            .map(|unused| format!("{file}: {noun}s not used: {unused}"))
    }

    /// The error for a record that needs a column that is not there.
    pub fn missing(&self, heading: &str) -> ReadError {
        self.at
            .error(format!("there is no {} `{heading}`", self.noun))
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.taken.len()).filter(|&index| !self.taken[index])
    }

    pub fn claim(&mut self, index: usize) -> Column {
        self.taken[index] = true;
        Column {
            index,
            heading: excerpt(&self.headings[index]),
        }
    }

    /// Takes two columns that make sense only together.
    fn take_pair(
        &mut self,
        first: &[&str],
        second: &[&str],
    ) -> Result<Option<[Column; 2]>, ReadError> {
        match (self.take(first)?, self.take(second)?) {
            (Some(first), Some(second)) => Ok(Some([first, second])),
            (None, None) => Ok(None),
            (Some(lone), None) => Err(self
                .missing(second[0])
                .with_hint(format!("`{}` needs it", lone.heading))),
            (None, Some(lone)) => Err(self
                .missing(first[0])
                .with_hint(format!("`{}` needs it", lone.heading))),
        }
    }
}

/// Where the costs and capacities of links are.
pub(super) struct LinkColumns {
    cost: Option<Column>,
    capacity: Option<Column>,
    setup_cost: Option<Column>,
    installed_capacity: Option<Column>,
    installed_cost: Option<Column>,
    routing_cost: Option<Column>,
    modules: Vec<[Column; 2]>,
}

impl LinkColumns {
    pub fn take(
        columns: &mut Columns<'_>,
        cost_attribute: Option<&str>,
    ) -> Result<Self, ReadError> {
        let chosen = cost_attribute
            .map(|name| columns.take_named(name, "--cost-attribute"))
            .transpose()?;
        let setup_cost = columns.take(SETUP_COST)?;
        let mut modules = Vec::new();
        let numbered = (1..=limits::MODULE_COLUMNS).map(|n| n.to_string());
        for n in std::iter::once(String::new()).chain(numbered) {
            let keys = |field| [format!("module{n}{field}"), format!("module{field}{n}")];
            let (capacity, cost) = (keys("capacity"), keys("cost"));
            modules
                .extend(columns.take_pair(&[&capacity[0], &capacity[1]], &[&cost[0], &cost[1]])?);
        }
        // Beside explicit costs, a `weight` is more likely a routing metric than one more cost.
        let explicit = setup_cost.is_some() || !modules.is_empty();
        let cost = match chosen {
            Some(column) => Some(column),
            None => columns.take(&COST[..COST.len() - usize::from(explicit)])?,
        };
        Ok(Self {
            cost,
            setup_cost,
            modules,
            capacity: columns.take(&["capacity"])?,
            installed_capacity: columns.take(&["installedcapacity", "preinstalledcapacity"])?,
            installed_cost: columns.take(&[
                "installedcost",
                "preinstalledcapacitycost",
                "preinstalledcost",
            ])?,
            routing_cost: columns.take(&["routingcost"])?,
        })
    }

    /// The error for whoever needs costs, if no column holds any.
    pub fn unpriced(&self, columns: &Columns<'_>) -> Option<ReadError> {
        let costs = [&self.cost, &self.setup_cost, &self.routing_cost];
        (self.modules.is_empty() && costs.iter().all(|column| column.is_none())).then(|| {
            let noun = columns.noun;
            let error = columns.at.source.error(format!("the links have no costs: no {noun} is called `cost`"));
            error.with_hint(match columns.unused() {
                Some(unused) => format!("name one with --cost-attribute (there are: {unused}), or use --link-cost length or unit"),
                None => format!("add that {noun}, or use --link-cost length or unit"),
            })
        })
    }

    /// The link that a record describes, with its ends still open.
    pub fn link<'a>(
        &self,
        name: String,
        record: &impl Record<'a>,
        numbers: Numbers,
    ) -> Result<Link, ReadError> {
        let required = |column: &Option<Column>| {
            column
                .as_ref()
                .map(|c| c.amount(record, numbers))
                .transpose()
        };
        let optional =
            |column| optional_amount(column, record, numbers).map(|amount| amount.unwrap_or(0.0));
        let mut link = Link::new(name, UNRESOLVED, UNRESOLVED);
        link.installed_capacity = optional(&self.installed_capacity)?;
        link.installed_cost = optional(&self.installed_cost)?;
        link.routing_cost = required(&self.routing_cost)?.unwrap_or(0.0);
        link.setup_cost = required(&self.setup_cost)?.unwrap_or(0.0);
        // `cost` is the price of `capacity` where there is one. The fixed cost is the same either way.
        let cost = required(&self.cost)?.unwrap_or(0.0);
        match required(&self.capacity)? {
            Some(capacity) => link.modules.push(Module { capacity, cost }),
            None => link.setup_cost += cost,
        }
        for pair @ [capacity, cost] in &self.modules {
            if pair
                .iter()
                .any(|column| record.cell(column.index).is_some())
            {
                link.modules.push(Module {
                    capacity: capacity.amount(record, numbers)?,
                    cost: cost.amount(record, numbers)?,
                });
            }
        }
        Ok(link)
    }
}

/// Where the coordinates of nodes are.
pub(super) struct PositionColumns {
    axes: Option<[Column; 2]>,
    /// Whether the headings say that they are degrees.
    pub geographic: bool,
}

impl PositionColumns {
    pub fn take(columns: &mut Columns<'_>) -> Result<Self, ReadError> {
        Ok(match columns.take_pair(LONGITUDE, LATITUDE)? {
            None => Self {
                axes: columns.take_pair(&["x", "posx"], &["y", "posy"])?,
                geographic: false,
            },
            axes => Self {
                axes,
                geographic: true,
            },
        })
    }

    pub fn position<'a>(
        &self,
        record: &impl Record<'a>,
        numbers: Numbers,
    ) -> Result<Option<(f64, f64)>, ReadError> {
        let given = |axes: &&[Column; 2]| axes.iter().any(|axis| record.cell(axis.index).is_some());
        let Some([x, y]) = self.axes.as_ref().filter(given) else {
            return Ok(None);
        };
        // No number of degrees has thousands, so `52.123` and `52,123` read one way only.
        let numbers = if self.geographic {
            numbers.without_thousands()
        } else {
            numbers
        };
        let coordinate = |axis: &Column| {
            let cell = axis.required(record)?;
            numbers.signed(&cell.text, &axis.heading, cell.at)
        };
        Ok(Some((coordinate(x)?, coordinate(y)?)))
    }
}
