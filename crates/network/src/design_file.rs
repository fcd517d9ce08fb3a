//! A design as a file for a spreadsheet, a map or a graph tool.

use std::collections::HashMap;
use std::fmt::Write;

use geojson::feature::Id;
use geojson::{Feature, FeatureCollection, Geometry, GeometryValue, JsonObject};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::crs::{Crs, PLANE};
use crate::record::{ArcRecord, LinkRecord, PortsRecord, ScenarioRecord};
use crate::text::{for_excel, guarded};
use crate::{Coordinates, Link, Network, NodeId, solution_file};

/// A format in which other programs take a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DesignFormat {
    /// A row for each link.
    Csv,
    /// A line for each link and a point for each node.
    GeoJson,
    /// An edge for each link, and every node.
    GraphMl,
    /// SNDlib's solution format: the modules of a capacitated design, and its flows.
    Sndlib,
}

/// What these files show of a design. It deserialises from a result.
#[derive(Clone, Debug, Deserialize)]
pub struct DesignRecords<'a> {
    #[serde(default)]
    problem: Problem,
    links: Vec<LinkRecord<'a>>,
    arcs: Option<Vec<ArcRecord<'a>>>,
    ports: Option<Vec<PortsRecord<'a>>>,
    scenarios: Option<Vec<ScenarioRecord<'a>>>,
}

#[derive(Clone, Debug, Default, Deserialize)]
struct Problem {
    #[serde(default)]
    directed: bool,
    protection: Option<String>,
}

/// The values of one link or node. All links have the same keys, and so have all nodes.
type Fields = Vec<(&'static str, Value)>;

/// A whole number is written as one.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        (value as i64).into()
    } else {
        value.into()
    }
}

impl DesignRecords<'_> {
    /// The file's text, or a sentence that says why the design does not fit the network or the format.
    pub fn write(&self, network: &Network, format: DesignFormat) -> Result<String, String> {
        let links = self.link_fields(network)?;
        match format {
            DesignFormat::Csv => Ok(csv(&links)),
            DesignFormat::GeoJson => geojson(network, links, self.node_fields(network)),
            DesignFormat::GraphMl => Ok(graphml(
                network,
                links,
                self.node_fields(network),
                self.problem.directed,
            )),
            DesignFormat::Sndlib => match (&self.scenarios, &self.arcs) {
                (Some(scenarios), None) => {
                    let has_backups = self.problem.protection.as_deref() == Some("1+1");
                    solution_file::write(network, &self.links, scenarios, has_backups)
                }
                _ => Err(
                    "SNDlib's solution format holds modules and flows, which only a result of \
                     `capacity` has; write .csv, .geojson or .graphml"
                        .into(),
                ),
            },
        }
    }

    /// The names of the scenarios whose flows a format would hold, but has no place for.
    pub fn left_out(&self, format: DesignFormat) -> Vec<&str> {
        let failures = self
            .scenarios
            .iter()
            .flatten()
            .map(|scenario| &scenario.failure);
        failures
            .filter(|failure| {
                format == DesignFormat::Sndlib && solution_file::state(failure).is_none()
            })
            .map(|failure| &*failure.name)
            .collect()
    }

    /// What the user should know of the file, apart from what is [left out](Self::left_out).
    #[doc(hidden)]
    pub fn warning(&self, network: &Network, format: DesignFormat) -> Option<String> {
        let is_nowhere = network.coordinates() == Coordinates::Planar && network.crs.is_none();
        match format {
            DesignFormat::GeoJson if is_nowhere => Some(
                "the coordinates are taken to be x and y, but a map reads GeoJSON as longitude and latitude; see --coordinates".to_owned(),
            ),
            DesignFormat::Sndlib => solution_file::warning(network),
            _ => None,
        }
    }

    fn link_fields<'n>(&self, network: &'n Network) -> Result<Vec<(&'n Link, Fields)>, String> {
        let arcs = self.arcs.iter().flatten();
        let reserved: HashMap<_, _> = arcs
            .map(|arc| ((&*arc.link, &*arc.source), arc.reserved))
            .collect();
        let has_modules = self.links.iter().any(|record| record.modules.is_some());
        let has_existing = self.links.iter().any(|record| record.existing);
        let fields = |record: &LinkRecord<'_>| {
            let link = network.link(record.find(network)?);
            let [source, target] =
                [link.source, link.target].map(|end| network.node(end).name.as_str());
            let optional = |value: Option<f64>| value.map_or(Value::Null, number);
            let mut fields = vec![
                ("id", link.name.as_str().into()),
                ("source", source.into()),
                ("target", target.into()),
                ("cost", optional(record.cost)),
            ];
            fields.extend(has_existing.then(|| ("existing", record.existing.into())));
            if has_modules {
                let modules = record.modules.iter().flatten();
                let modules: Vec<_> = modules
                    .map(|m| format!("{} x {}", m.count, m.capacity))
                    .collect();
                fields.push(("capacity", optional(record.capacity)));
                fields.push(("peak_load", optional(record.peak_load)));
                fields.push(("modules", modules.join(" + ").into()));
                fields.extend(record.metric.map(|metric| ("metric", number(metric))));
            }
            if self.arcs.is_some() {
                let from = |end| number(reserved.get(&(&*link.name, end)).copied().unwrap_or(0.0));
                fields.extend([
                    ("reserved_forward", from(source)),
                    ("reserved_backward", from(target)),
                ]);
            }
            Ok((link, fields))
        };
        self.links.iter().map(fields).collect()
    }

    fn node_fields(&self, network: &Network) -> Vec<Fields> {
        let ports = self.ports.iter().flatten();
        let ports: HashMap<_, _> = ports.map(|record| (&*record.relay, record.ports)).collect();
        let fields = |name: &str| {
            let ports = (self.ports.is_some()).then(|| ("ports", ports.get(name).copied().into()));
            std::iter::once(("name", name.into()))
                .chain(ports)
                .collect()
        };
        network
            .nodes()
            .iter()
            .map(|node| fields(&node.name))
            .collect()
    }
}

fn csv(links: &[(&Link, Fields)]) -> String {
    let cell = |(_, value): &(&str, Value)| match value {
        Value::Null => String::new(),
        Value::String(text) => {
            let text = guarded(text);
            if text.contains([',', ';', '|', '"', '#']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        }
        number => number.to_string(),
    };
    let header = links
        .first()
        .map(|(_, fields)| Vec::from_iter(fields.iter().map(|field| field.0)));
    let mut text = header.map_or("id,source,target,cost".to_owned(), |keys| keys.join(",")) + "\n";
    for (_, fields) in links {
        text += &(Vec::from_iter(fields.iter().map(cell)).join(",") + "\n");
    }
    for_excel(text)
}

fn geojson(
    network: &Network,
    links: Vec<(&Link, Fields)>,
    nodes: Vec<Fields>,
) -> Result<String, String> {
    let ends = links
        .iter()
        .flat_map(|(link, _)| [link.source, link.target]);
    let ends = network
        .positions_of(ends)
        .map_err(|error| format!("a map cannot place {error}"))?;
    let feature = |geometry, fields: Fields| Feature {
        geometry: Some(Geometry::new(geometry)),
        properties: Some(JsonObject::from_iter(
            fields
                .into_iter()
                .map(|(key, value)| (key.to_owned(), value)),
        )),
        ..Feature::default()
    };
    let is_geographic = network.coordinates() == Coordinates::Geographic;
    let plane = (!is_geographic).then(|| Crs::named(PLANE));
    let stated = network.crs.clone().or(plane);
    let crs = stated.clone().unwrap_or_default();
    let lines = links.into_iter().zip(ends.chunks(2));
    let lines = lines.map(|((_, fields), ends)| feature(line(ends[0], ends[1], &crs), fields));
    let points = network
        .nodes()
        .iter()
        .zip(nodes)
        .filter_map(|(node, fields)| {
            let coordinates = crs.write(node.position?).into();
            Some(Feature {
                id: Some(Id::String(node.name.clone())),
                ..feature(GeometryValue::Point { coordinates }, fields)
            })
        });
    let mut map = FeatureCollection::from_iter(lines.chain(points));
    map.foreign_members = stated.map(|crs| {
        let member = json!({"type": "name", "properties": {"name": crs.name()}});
        JsonObject::from_iter([("crs".to_owned(), member)])
    });
    Ok(format!("{map}\n"))
}

/// A line across the 180th meridian is cut there, as a map would else draw it round the world.
fn line(a: (f64, f64), b: (f64, f64), crs: &Crs) -> GeometryValue {
    let position = |at| crs.write(at).into();
    if crs.is_plane() || (a.0 - b.0).abs() <= 180.0 || (a.0 - b.0).abs() == 360.0 {
        return GeometryValue::LineString {
            coordinates: vec![position(a), position(b)],
        };
    }
    let edge = 180_f64.copysign(a.0);
    let latitude = a.1 + (b.1 - a.1) * (edge - a.0) / (b.0 + 2.0 * edge - a.0);
    let parts = [[a, (edge, latitude)], [(-edge, latitude), b]];
    GeometryValue::MultiLineString {
        coordinates: parts.map(|part| part.map(position).into()).into(),
    }
}

fn graphml(
    network: &Network,
    mut links: Vec<(&Link, Fields)>,
    mut nodes: Vec<Fields>,
    directed: bool,
) -> String {
    // XML has no way to write these two.
    let escape = |text: &str| {
        quick_xml::escape::escape(text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
    };
    let axes = match network.coordinates() {
        Coordinates::Planar => ["x", "y"],
        Coordinates::Geographic => ["longitude", "latitude"],
    };
    for (node, fields) in network.nodes().iter().zip(&mut nodes) {
        fields[0].0 = "label";
        fields.extend(
            node.position
                .into_iter()
                .flat_map(|(x, y)| [(axes[0], x.into()), (axes[1], y.into())]),
        );
    }
    // The id and the ends are the edge's own.
    links
        .iter_mut()
        .for_each(|(_, fields)| drop(fields.drain(..3)));

    let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n".to_owned();
    let mut keys = indexmap::IndexSet::new();
    let node_keys = nodes.iter().flatten().map(|field| ("node", field));
    let link_keys = links
        .iter()
        .flat_map(|link| &link.1)
        .map(|field| ("edge", field));
    for (domain, (key, value)) in node_keys
        .chain(link_keys)
        .filter(|(_, field)| !field.1.is_null())
    {
        keys.insert((
            domain,
            key,
            match value {
                Value::String(_) => "string",
                Value::Bool(_) => "boolean",
                _ => "double",
            },
        ));
    }
    for (domain, key, kind) in keys {
        let _ = writeln!(
            text,
            r#"  <key id="{key}" for="{domain}" attr.name="{key}" attr.type="{kind}"/>"#
        );
    }
    // As OSMnx writes it.
    let crs = network.crs.as_ref().filter(|crs| crs.is_plane());
    if crs.is_some() {
        text += "  <key id=\"crs\" for=\"graph\" attr.name=\"crs\" attr.type=\"string\"/>\n";
    }
    let data = |fields: &Fields| {
        let filled = fields.iter().filter(|field| !field.1.is_null());
        filled.fold(String::new(), |all, (key, value)| {
            let value = value.as_str().map_or_else(|| value.to_string(), escape);
            format!(r#"{all}<data key="{key}">{value}</data>"#)
        })
    };
    let name = |node: NodeId| escape(&network.node(node).name);
    let _ = writeln!(
        text,
        r#"  <graph edgedefault="{}">"#,
        if directed { "directed" } else { "undirected" }
    );
    if let Some(crs) = crs {
        let _ = writeln!(text, r#"    <data key="crs">{}</data>"#, escape(crs.name()));
    }
    for (node, fields) in network.node_ids().zip(&nodes) {
        let _ = writeln!(
            text,
            r#"    <node id="{}">{}</node>"#,
            name(node),
            data(fields)
        );
    }
    for (link, fields) in &links {
        let (id, source, target) = (escape(&link.name), name(link.source), name(link.target));
        let _ = writeln!(
            text,
            r#"    <edge id="{id}" source="{source}" target="{target}">{}</edge>"#,
            data(fields)
        );
    }
    text + "  </graph>\n</graphml>\n"
}
