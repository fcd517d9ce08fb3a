//! The columns that describe a link or place a node, in tables and graphs alike.

use std::collections::BTreeSet;

use super::columns::{COSTLY, Column, Columns, Record, optional_amount};
use super::doubts::Amounts;
use super::draft::{Draft, UNRESOLVED};
use super::heading::key;
use super::lookalike::Requirement;
use super::number::Numbers;
use super::risks::RiskColumn;
use super::subject::Subject;
use super::units::CostUnit;
use super::{ReadError, ReadOptions, doubts, limits};
use crate::{Data, Link, Module};

// Each list holds the keys of one field, the preferred first.
const SETUP_COST: &[&str] = &["setupcost", "fixedcost"];
const COST: &[&str] = &["cost", "costs", "linkcost", "price", "weight"];
const CAPACITY: &[&str] = &[
    "capacity",
    "cap",
    "linkcapacity",
    "bandwidth",
    "bw",
    "speed",
    "linkspeed",
];
/// Taken for the cost only where the links have no cost of any kind.
const DISTANCE: &[&str] = &[
    "distance",
    "length",
    "linklength",
    "spanlength",
    "fibrelength",
    "fiberlength",
    "routelength",
];
const LONGITUDE: &[&str] = &["longitude", "lon", "long", "lng", "londeg", "longitudedeg"];
const LATITUDE: &[&str] = &["latitude", "lat", "latdeg", "latitudedeg"];
const X: &[&str] = &["x", "posx", "xcoord", "xcoordinate", "coordx", "easting"];
const Y: &[&str] = &["y", "posy", "ycoord", "ycoordinate", "coordy", "northing"];

/// Whether two of these keys are those of coordinates.
pub(super) fn has_axes(keys: &[String]) -> bool {
    let has = |names: &[&str]| keys.iter().any(|key| names.contains(&key.as_str()));
    (has(LONGITUDE) && has(LATITUDE)) || (has(X) && has(Y))
}

/// Whether a heading speaks of a cost or a distance.
pub(super) fn is_costlike(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    ["cost", "price", "dist", "length", "km"]
        .iter()
        .any(|word| heading.contains(word))
}

/// Where the costs, capacities, risk groups and lengths of links are.
pub(super) struct LinkColumns {
    cost: Option<Column>,
    capacity: Option<Column>,
    setup_cost: Option<Column>,
    installed_capacity: Option<Column>,
    installed_cost: Option<Column>,
    routing_cost: Option<Column>,
    modules: Vec<[Column; 2]>,
    risks: Option<RiskColumn>,
    length: Option<Column>,
    metric: Option<Column>,
    /// Whether the links stand already, so that their costs and capacities are not read.
    existing: bool,
}

impl LinkColumns {
    /// Also tells `draft` what cannot be read. The first `leading` columns come before the ends.
    pub fn take<'a>(
        columns: &mut Columns<'a>,
        options: &ReadOptions,
        risks: Option<RiskColumn>,
        leading: usize,
        sample: &[impl Record<'a>],
        draft: &mut Draft<'_>,
    ) -> Result<Self, ReadError> {
        let length = options.length_attribute.as_ref();
        let length = length
            .map(|name| columns.find_shared(name, "--length-attribute"))
            .transpose()?;
        let metric = options.metric_attribute.as_ref();
        let metric = metric
            .map(|name| columns.find_shared(name, "--metric-attribute"))
            .transpose()?;
        let mut named = |name, option| columns.take_if_named(name, option);
        let chosen = match options.link_columns.get(2).filter(|name| !name.is_empty()) {
            None => named(options.cost_attribute.as_ref(), "--cost-attribute")?,
            name => named(name, "--link-columns")?,
        };
        let capacity = named(options.capacity_attribute.as_ref(), "--capacity-attribute")?;
        // Whoever names the cost has passed the other costs over.
        let costly: &[&str] = if chosen.is_some() || options.existing {
            &[]
        } else {
            COSTLY
        };
        let setup_cost = columns.take(SETUP_COST)?;
        let modules = take_modules(columns)?;
        // Beside explicit costs, a `weight` is more likely a routing metric than one more cost.
        let explicit = setup_cost.is_some() || !modules.is_empty();
        let cost = match chosen {
            Some(column) => Some(column),
            None => columns.take(&COST[..COST.len() - usize::from(explicit)])?,
        };
        let mut fields = Self {
            cost,
            setup_cost,
            modules,
            capacity: match capacity {
                None => columns.take(&["capacity"])?,
                named => named,
            },
            installed_capacity: columns.take(&["installedcapacity", "preinstalledcapacity"])?,
            installed_cost: columns.take(&[
                "installedcost",
                "preinstalledcapacitycost",
                "preinstalledcost",
            ])?,
            routing_cost: columns.take(&["routingcost"])?,
            risks,
            length: None,
            metric: None,
            existing: options.existing,
        };
        if !explicit && fields.cost.is_none() {
            fields.cost = columns.guess(COST, sample);
        }
        let is_price = |key: &str| key.contains("cost") || key.contains("price");
        let has_price = || columns.free().any(|index| is_price(columns.key(index)));
        if fields.unpriced(columns).is_some() && !has_price() {
            fields.cost = columns.guess(DISTANCE, sample);
            draft.notes.extend(fields.cost.iter().map(|column| {
                let (file, noun, heading) = (columns.at.source.name(), columns.noun, &column.heading);
                format!("{file}: no {noun} is called `cost`, so `{heading}` is the cost; --cost-attribute names another")
            }));
        }
        // The length or the metric may be the cost, and is offered as that, but it is nothing else.
        let unpriced = length.or(metric).and_then(|_| fields.unpriced(columns));
        fields.length = length.map(|index| columns.claim(index));
        fields.metric = metric.map(|index| columns.claim(index));
        if fields.capacities().next().is_none() {
            fields.capacity = columns.guess(CAPACITY, sample);
        }
        draft.unpriced = unpriced.or_else(|| fields.unpriced(columns));

        let unused = columns.unused_amounts(leading, sample);
        if !unused.is_empty() && fields.capacities().next().is_none() {
            let error = columns.unread("capacity", &unused);
            let hint = "name the links' capacity with --capacity-attribute, or give one for all with --module-capacity";
            draft
                .unread
                .push((Data::ModuleCapacities, error.with_hint(hint)));
        }
        if !unused.is_empty() && !explicit && fields.cost.is_none() {
            let error = columns.unread("cost", &unused);
            let hint = "name the links' cost with --cost-attribute";
            draft
                .unread
                .push((fields.cost_data(), error.with_hint(hint)));
        }
        let open = Requirement::of_links(options);
        columns.warn_of_unused(Subject::Links, costly, &open, draft);
        let costs = fields.amounts().into_iter();
        let mut costs =
            costs.filter(|(_, data)| matches!(data, Some(Data::SetupCosts | Data::ModuleCosts)));
        draft.cost_unit = costs
            .next()
            .map(|(column, _)| CostUnit::of_heading(&column.heading));
        draft
            .rates
            .extend(fields.capacities().map(|column| column.heading.clone()));
        Ok(fields)
    }

    /// The columns of numbers that are read.
    pub fn amounts(&self) -> Vec<Amounts<'_>> {
        let measures = self.length.iter().chain(&self.metric);
        let mut all = Vec::from_iter(measures.map(|column| (column, None)));
        if self.existing {
            return all;
        }
        let costs = [
            (&self.cost, self.cost_data()),
            (&self.setup_cost, Data::SetupCosts),
            (&self.routing_cost, Data::RoutingCosts),
        ];
        all.extend(
            (costs.into_iter()).filter_map(|(column, data)| Some((column.as_ref()?, Some(data)))),
        );
        all.extend((self.modules.iter()).map(|[_, cost]| (cost, Some(Data::ModuleCosts))));
        all.extend((self.capacities()).map(|column| (column, Some(Data::ModuleCapacities))));
        all
    }

    fn capacities(&self) -> impl Iterator<Item = &Column> {
        let modules = self.modules.iter().map(|[capacity, _]| capacity);
        modules
            .chain(&self.capacity)
            .chain(&self.installed_capacity)
    }

    /// What the column `cost` holds.
    fn cost_data(&self) -> Data {
        match self.capacity {
            Some(_) => Data::ModuleCosts,
            None => Data::SetupCosts,
        }
    }

    /// The error for whoever needs costs, if no column holds any.
    fn unpriced(&self, columns: &Columns<'_>) -> Option<ReadError> {
        let costs = [&self.cost, &self.setup_cost, &self.routing_cost];
        let has_none = self.modules.is_empty() && costs.iter().all(|column| column.is_none());
        (has_none && !self.existing).then(|| {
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
        draft: &mut Draft<'_>,
    ) -> Result<Link, ReadError> {
        let required = |column: &Option<Column>| match column {
            Some(column) => column.amount(record, numbers),
            None => Ok(0.0),
        };
        let optional =
            |column| optional_amount(column, record, numbers).map(|amount| amount.unwrap_or(0.0));
        let mut link = Link::new(name, UNRESOLVED, UNRESOLVED);
        if let Some(column) = &self.risks {
            link.risks = column.groups(record, draft)?;
        }
        if let Some(column) = &self.length {
            let cell = column.required(record)?;
            link.length = Some(numbers.length(&cell.text, &column.heading, cell.at)?);
        }
        if let Some(column) = &self.metric {
            let cell = column.required(record)?;
            let metric = numbers.length(&cell.text, &column.heading, cell.at)?;
            if metric == 0.0 {
                return Err(cell.at.error(format!(
                    "`{}` is 0, but a metric must be above that",
                    column.heading
                )));
            }
            link.metric = Some(metric);
        }
        if self.existing {
            return Ok(link);
        }
        link.installed_capacity = optional(&self.installed_capacity)?;
        link.installed_cost = optional(&self.installed_cost)?;
        link.routing_cost = required(&self.routing_cost)?;
        link.setup_cost = required(&self.setup_cost)?;
        // `cost` is the price of `capacity` where there is one. The fixed cost is the same either way.
        let mut amount = |column: &Option<Column>, data| match column {
            Some(column) => column.amount_of(data, record, numbers, draft),
            None => Ok(None),
        };
        let cost = amount(&self.cost, self.cost_data())?.unwrap_or(0.0);
        match amount(&self.capacity, Data::ModuleCapacities)? {
            Some(capacity) => link.modules.push(Module { capacity, cost }),
            None => link.setup_cost += cost,
        }
        for [capacity, cost] in &self.modules {
            if record.cell(capacity.index).is_some() || record.cell(cost.index).is_some() {
                link.modules.push(Module {
                    capacity: capacity.amount(record, numbers)?,
                    cost: cost.amount(record, numbers)?,
                });
            }
        }
        Ok(link)
    }
}

/// The pairs of columns such as `module_capacity_2` and `module_2_cost`, in the order of their numbers.
fn take_modules(columns: &mut Columns<'_>) -> Result<Vec<[Column; 2]>, ReadError> {
    let number = |index: usize| {
        let rest = columns.key(index).strip_prefix("module")?;
        let mut fields = ["capacity", "cost"].into_iter();
        let digits =
            fields.find_map(|field| rest.strip_prefix(field).or(rest.strip_suffix(field)))?;
        (digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| (digits.len(), digits.to_owned()))
    };
    let mut modules = Vec::new();
    for (_, n) in BTreeSet::from_iter(columns.free().filter_map(number)) {
        let (count, limit) = (modules.len(), limits::MODULE_COLUMNS);
        (columns.at).admit("the table", count, limit, "pairs of module columns")?;
        let keys = |field| [format!("module{n}{field}"), format!("module{field}{n}")];
        let (capacity, cost) = (keys("capacity"), keys("cost"));
        modules.extend(columns.take_pair(&[&capacity[0], &capacity[1]], &[&cost[0], &cost[1]])?);
    }
    Ok(modules)
}

/// Warns of the unused columns of nodes that seem to hold costs or limits, and of doubtful rows.
pub(super) fn examine_nodes<'a>(
    columns: &mut Columns<'_>,
    records: impl Iterator<Item = impl Record<'a>>,
    options: &ReadOptions,
    draft: &mut Draft<'_>,
) -> Result<(), ReadError> {
    let binding = [COSTLY, &["maxdegree", "degreelimit"]].concat();
    columns.warn_of_unused(Subject::Nodes, &binding, &[], draft);
    doubts::examine(columns, Subject::Nodes, &[], records, options, draft)
}

/// Where the coordinates of nodes are.
pub(super) struct PositionColumns {
    axes: Option<[Column; 2]>,
    /// Whether the headings say that they are degrees.
    pub geographic: bool,
}

impl PositionColumns {
    /// The columns that the user named, x first.
    pub fn of(axes: [Column; 2]) -> Self {
        let geographic =
            key(&axes[0].heading).contains("lon") && key(&axes[1].heading).contains("lat");
        Self {
            axes: Some(axes),
            geographic,
        }
    }

    pub fn exist(&self) -> bool {
        self.axes.is_some()
    }

    pub fn take(columns: &mut Columns<'_>) -> Result<Self, ReadError> {
        let mut axes = columns.take_pair(LONGITUDE, LATITUDE)?;
        let geographic = axes.is_some();
        if !geographic {
            axes = columns.take_pair(X, Y)?;
        }
        Ok(Self { axes, geographic })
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
