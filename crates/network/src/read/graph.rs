//! Graphs whose nodes and edges carry free-form attributes: what GraphML, GML, GeoJSON and the
//! files of NetworkX share.

use std::collections::{HashMap, HashSet};

use super::attributes::{Attributes, Item, Keys};
use super::columns::{Column, Columns, Record, SAMPLE};
use super::draft::{Draft, Name, taken_at, unknown};
use super::error::excerpt;
use super::fields::{LinkColumns, PositionColumns, examine_nodes};
use super::number::Numbers;
use super::risks::RiskColumn;
use super::source::Place;
use super::subject::Subject;
use super::{ReadError, ReadOptions, Source, doubts};
use crate::crs::Crs;
use crate::geometry::on_earth;
use crate::{Coordinates, Node};

/// A graph as its file has it. Edges and demands name nodes by id.
#[derive(Default)]
pub(super) struct Graph<'a> {
    pub node_keys: Keys<'a>,
    pub edge_keys: Keys<'a>,
    pub nodes: Vec<(Name<'a>, Attributes<'a>)>,
    pub edges: Vec<([Name<'a>; 2], Attributes<'a>)>,
    /// Ends and value.
    pub demands: Vec<([Name<'a>; 2], Name<'a>)>,
    /// The attributes of the graph itself.
    pub facts: Vec<(String, String)>,
    pub directed: bool,
    /// What [`Attributes::position`] means, if not a point on a screen.
    pub coordinates: Option<Coordinates>,
    /// The coordinate system of those positions, where a map names one.
    pub crs: Option<Crs>,
    /// Whether only the edges name the nodes.
    pub nodes_are_inferred: bool,
    pub notes: Vec<String>,
}

impl<'a> Graph<'a> {
    pub fn push_node(
        &mut self,
        id: Name<'a>,
        pairs: Vec<(impl AsRef<str>, Name<'a>)>,
        position: Option<(f64, f64)>,
        at: Place<'a>,
    ) -> Result<(), ReadError> {
        let mut attributes = self.node_keys.attributes(pairs, at)?;
        attributes.position = position;
        self.nodes.push((id, attributes));
        Ok(())
    }

    pub fn push_edge(
        &mut self,
        ends: [Name<'a>; 2],
        pairs: Vec<(impl AsRef<str>, Name<'a>)>,
        at: Place<'a>,
    ) -> Result<(), ReadError> {
        let attributes = self.edge_keys.attributes(pairs, at)?;
        self.edges.push((ends, attributes));
        Ok(())
    }

    pub fn note_unused(&mut self, source: &Source, parts: Vec<&str>) {
        if !parts.is_empty() {
            let (file, parts) = (source.name(), excerpt(&parts.join(", ")));
            self.notes.push(format!("{file}: parts not used: {parts}"));
        }
    }

    pub fn into_draft(
        mut self,
        source: &'a Source,
        options: &ReadOptions,
    ) -> Result<Draft<'a>, ReadError> {
        let mut draft = Draft::default();
        self.select_edges(options, &mut draft)?;
        let at = self.nodes.first().map_or(source.place(0), |(id, _)| id.at);
        let mut columns = self.node_keys.columns("node attribute", at);
        let nodes = self.nodes.iter().map(|node| &node.1);
        let kept =
            (self.node_keys).select(&mut columns, Subject::Nodes, nodes, options, &mut draft)?;
        self.fill(draft, &kept, source, options)
    }

    /// Numbers the edges, and drops those that `--where` leaves out.
    fn select_edges(
        &mut self,
        options: &ReadOptions,
        draft: &mut Draft<'a>,
    ) -> Result<(), ReadError> {
        let Some((_, first)) = self.edges.first() else {
            return Ok(());
        };
        let mut columns = self.edge_keys.columns("edge attribute", first.at);
        let edges = self.edges.iter().map(|edge| &edge.1);
        let kept = (self.edge_keys).select(&mut columns, Subject::Links, edges, options, draft)?;
        let mut number = 0;
        self.edges.retain_mut(|(ends, attributes)| {
            number += 1;
            attributes.number = number;
            if !kept[number - 1] && self.nodes_are_inferred {
                (draft.ends_left_out).extend(ends.iter().map(|end| end.text.to_string()));
            }
            kept[number - 1]
        });
        if !draft.ends_left_out.is_empty() {
            let ends = self.edges.iter().flat_map(|edge| &edge.0);
            let linked = HashSet::<_>::from_iter(ends.map(|end| &*end.text));
            self.nodes.retain(|(id, _)| linked.contains(&*id.text));
        }
        Ok(())
    }

    /// Adds a graph whose edges are chosen and numbered to a draft. Of the nodes, some are `kept`.
    pub fn fill(
        mut self,
        mut draft: Draft<'a>,
        kept: &[bool],
        source: &'a Source,
        options: &ReadOptions,
    ) -> Result<Draft<'a>, ReadError> {
        draft.notes.append(&mut self.notes);
        (draft.directed, draft.nodes_are_inferred) = (self.directed, self.nodes_are_inferred);
        let numbers = Numbers::standard(options.decimal);
        for (key, value) in self.facts.iter().filter(|(_, value)| !value.is_empty()) {
            if ["name", "label"].contains(&key.as_str()) && draft.network.name().is_none() {
                draft.network.set_name(value);
            } else {
                draft.add_meta(key, value, source.place(0))?;
            }
        }
        if self.directed {
            draft.notes.push(format!(
                "{} is a directed graph; each arc is one link, so opposite arcs are parallel links",
                source.name()
            ));
        }
        self.add_nodes(&mut draft, kept, source, options, numbers)?;
        self.add_links(&mut draft, source, options, numbers)?;
        // The keys of a JSON object have no order, so the order of the nodes numbers the demands.
        self.demands.sort_by_cached_key(|(ends, _)| {
            ends.each_ref()
                .map(|end| draft.aliases.get(&*end.text).copied())
        });
        for (ends, value) in &self.demands {
            let amount = numbers.amount(&value.text, "demand value", value.at)?;
            // A traffic matrix has zeros on its diagonal.
            if amount != 0.0 || ends[0].text != ends[1].text {
                draft.push_traffic(amount, self.named(ends, &draft)?, value.at)?;
            }
        }
        Ok(draft)
    }

    fn add_nodes(
        &self,
        draft: &mut Draft<'a>,
        kept: &[bool],
        source: &'a Source,
        options: &ReadOptions,
        numbers: Numbers,
    ) -> Result<(), ReadError> {
        for (index, (id, _)) in self.nodes.iter().enumerate() {
            if let Some(first) = draft.aliases.insert(id.text.to_string(), index) {
                let cause = format!("duplicate node `{}`", excerpt(&id.text));
                let hint = taken_at(self.nodes[first].0.at);
                return Err(id.at.error(cause).with_hint(hint));
            }
        }
        let at = self.nodes.first().map_or(source.place(0), |(id, _)| id.at);
        let mut columns = self.node_keys.columns("node attribute", at);
        let label = match options.name_attribute.as_deref() {
            Some("id") => None,
            Some(name) => Some(columns.take_named(name, "--name-attribute")?),
            None => columns.take(&["name", "label"])?,
        };
        let axes = PositionColumns::take(&mut columns)?;
        if axes.geographic {
            draft.network.set_coordinates(Coordinates::Geographic);
        }
        let is_drawn = !axes.exist() && self.nodes.iter().any(|node| node.1.position.is_some());
        if is_drawn {
            draft
                .network
                .set_coordinates(self.coordinates.unwrap_or(Coordinates::Planar));
        }
        let (names, note) = self.node_names(label.as_ref());
        draft
            .notes
            .extend(note.map(|note| format!("{}: {note}", source.name())));
        for ((name, (id, attributes)), &is_kept) in names.into_iter().zip(&self.nodes).zip(kept) {
            let mut node = Node::new(name);
            if !is_kept {
                // It stays until its links and demands are known, which go with it.
                draft.nodes_left_out.insert(node.name.clone());
            } else if is_drawn {
                node.position = attributes.position;
            } else {
                node.position = axes.position(&Item(attributes, &self.node_keys), numbers)?;
            }
            draft.push_node(node, id.at)?;
        }
        if is_drawn {
            draft.network.crs = self.crs.clone();
        } else if axes.exist() && !axes.geographic {
            self.apply_crs(draft, options);
        }
        let nodes = self.nodes.iter().zip(kept).filter(|(_, is_kept)| **is_kept);
        let nodes = nodes.map(|(node, _)| Item(&node.1, &self.node_keys));
        columns.mark_selecting(options)?;
        examine_nodes(&mut columns, nodes, options, draft)?;
        draft.notes.extend(columns.unused_note());
        Ok(())
    }

    /// Reads x and y in the coordinate system that the graph's attribute `crs` names, as OSMnx has it.
    fn apply_crs(&self, draft: &mut Draft<'a>, options: &ReadOptions) {
        let mut facts = self.facts.iter();
        let Some((_, name)) = facts.find(|(key, name)| key == "crs" && !name.is_empty()) else {
            return;
        };
        let mut positions = draft.nodes.iter().filter_map(|(node, _)| node.position);
        let crs = Crs::named(name).settle(options.coordinates, || positions.all(on_earth));
        for (node, _) in &mut draft.nodes {
            node.position = node.position.map(|at| crs.read(at));
        }
        draft.network.set_coordinates(crs.coordinates());
        draft.network.crs = crs.worth_keeping();
    }

    /// A node's name is its label, or its id if it has none. Real maps repeat labels, and each of
    /// those gets its id added.
    fn node_names(&self, label: Option<&Column>) -> (Vec<String>, Option<String>) {
        let ids = || self.nodes.iter().map(|(id, _)| id.text.to_string());
        let Some(label) = label else {
            return (ids().collect(), None);
        };
        let labels = self.nodes.iter().map(|(id, attributes)| {
            match Item(attributes, &self.node_keys).cell(label.index) {
                Some(label) if label.text != id.text || label.text.contains(char::is_control) => {
                    Vec::from_iter(label.text.split_whitespace()).join(" ")
                }
                _ => id.text.to_string(),
            }
        });
        let labels: Vec<_> = labels.collect();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for label in &labels {
            *uses.entry(label).or_default() += 1;
        }
        let Some(shared) = labels.iter().position(|label| uses[label.as_str()] > 1) else {
            return (labels.clone(), None);
        };
        let name = |(label, id): (&String, String)| {
            if uses[label.as_str()] > 1 {
                format!("{label}_{id}")
            } else {
                label.clone()
            }
        };
        let names: Vec<_> = labels.iter().zip(ids()).map(name).collect();
        let heading = &label.heading;
        if all_distinct(&names) {
            let note = format!(
                "nodes that share a `{heading}` get their id added, as in `{}`",
                excerpt(&names[shared])
            );
            (names, Some(note))
        } else {
            let note = format!("nodes share a `{heading}`, so their ids name them");
            (ids().collect(), Some(note))
        }
    }

    fn add_links(
        &self,
        draft: &mut Draft<'a>,
        source: &'a Source,
        options: &ReadOptions,
        numbers: Numbers,
    ) -> Result<(), ReadError> {
        let Some((_, first)) = self.edges.first() else {
            return Ok(());
        };
        let mut columns = self.edge_keys.columns("edge attribute", first.at);
        columns.mark_selecting(options)?;
        let risks = RiskColumn::take(&mut columns, options, draft);
        let named = [
            &options.cost_attribute,
            &options.capacity_attribute,
            &options.length_attribute,
            &options.metric_attribute,
        ];
        let is_named = |key: &str| named.into_iter().flatten().any(|name| name == key);
        let mut names = self.link_names(&mut columns, is_named).map(Vec::into_iter);
        draft.links_have_names = names.is_some();
        // NetworkX's `key` only tells parallel edges apart.
        if !is_named("key") {
            columns.take(&["key"])?;
        }
        let sample = self.edges.iter().take(SAMPLE);
        let sample: Vec<_> = sample.map(|edge| Item(&edge.1, &self.edge_keys)).collect();
        let fields = LinkColumns::take(&mut columns, options, risks, 0, &sample, draft)?;
        let edges = self.edges.iter().map(|edge| Item(&edge.1, &self.edge_keys));
        let amounts = fields.amounts();
        doubts::examine(&columns, Subject::Links, &amounts, edges, options, draft)?;
        let mut loops = 0;
        for (ends, attributes) in &self.edges {
            let name = names
                .as_mut()
                .and_then(Iterator::next)
                .unwrap_or_else(|| format!("L{}", attributes.number));
            let named = self.named(ends, draft)?;
            // Real maps have loops, and no path can use one.
            if ends[0].text == ends[1].text {
                loops += 1;
            } else {
                let link = fields.link(name, &Item(attributes, &self.edge_keys), numbers, draft)?;
                draft.push_link(link, named, attributes.at)?;
            }
        }
        draft.note_loops(source.name(), loops);
        draft.notes.extend(columns.unused_note());
        Ok(())
    }

    /// The file's own names for the edges, if it has one for each.
    fn link_names(
        &self,
        columns: &mut Columns<'a>,
        is_named: impl Fn(&str) -> bool,
    ) -> Option<Vec<String>> {
        for key in ["id", "name"].into_iter().filter(|key| !is_named(key)) {
            let Some(column) = columns.peek(key) else {
                continue;
            };
            let name_of = |attributes: &Attributes<'a>| {
                let found = attributes.values.iter().find(|&&(key, _)| key == column);
                found.map(|(_, name)| name.text.to_string())
            };
            let names = self.edges.iter().map(|(_, attributes)| name_of(attributes));
            let Some(names) = names.collect::<Option<Vec<_>>>() else {
                continue;
            };
            // NetworkX writes the keys of a multigraph, 0 for most edges, as GraphML ids. Any other
            // id that repeats is a mistake, which is reported when the links are added.
            let multigraph_keys = || names.iter().all(|name| name.parse::<usize>().is_ok());
            if all_distinct(&names) || (key == "id" && !multigraph_keys()) {
                columns.claim(column);
                return Some(names);
            }
        }
        None
    }

    /// Turns the ids of two nodes into their names.
    fn named(&self, ends: &[Name<'a>; 2], draft: &Draft<'a>) -> Result<[Name<'a>; 2], ReadError> {
        let ids = || self.nodes.iter().map(|(id, _)| &*id.text);
        let name = |end: &Name<'a>| match draft.aliases.get(&*end.text) {
            Some(&index) => Ok(Name::new(draft.nodes[index].0.name.clone(), end.at)),
            None => Err(unknown("node", end, ids())),
        };
        Ok([name(&ends[0])?, name(&ends[1])?])
    }
}

fn all_distinct(names: &[String]) -> bool {
    names.iter().collect::<HashSet<_>>().len() == names.len()
}
