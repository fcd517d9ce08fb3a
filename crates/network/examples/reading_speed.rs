//! Times the readers on 1, 10 and 30 copies of a network, and prints a Markdown table.
//!
//! `cargo run --release -p hopsnd-network --example reading_speed -- brain.txt`
//!
//! Each format holds what it can of the network: GraphML has no demands, and only SNDlib's formats
//! have modules.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs};

use hopsnd_network::{Demand, Link, Network, NodeId, ReadOptions};
use quick_xml::escape::escape;
use serde_json::{Map, Value, json};

const COPIES: [usize; 3] = [1, 10, 30];
const RUNS: usize = 5;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// The text of the network's file, and of its table of demands if it has one.
type Writer = fn(&Network) -> (String, Option<String>);

fn main() -> Result<()> {
    let original = Network::read(
        env::args_os()
            .nth(1)
            .ok_or("name a network, such as SNDlib's brain.txt")?,
    )?;
    let networks = COPIES
        .iter()
        .map(|&count| copies(&original, count))
        .collect::<Result<Vec<_>>>()?;
    let formats: [(&str, Writer); 5] = [
        ("SNDlib native", |network| (network.to_native(), None)),
        ("SNDlib XML", |network| (sndlib_xml(network), None)),
        ("CSV", tables),
        ("GraphML", |network| (graphml(network), None)),
        ("node-link JSON", |network| (node_link(network), None)),
    ];
    let folder = tempfile::tempdir()?;
    println!("| format | MB at 10 copies | 1 copy (ms) | 10 copies (ms) | 30 copies (ms) |");
    println!("|---|--:|--:|--:|--:|");
    for (name, write) in formats {
        let runs = networks
            .iter()
            .map(|network| measure(network, write, folder.path()));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let times: Vec<_> = runs
            .iter()
            .map(|(_, time)| format!("{:.1}", time.as_secs_f64() * 1e3))
            .collect();
        println!(
            "| {name} | {:.1} | {} |",
            runs[1].0 as f64 / 1e6,
            times.join(" | ")
        );
    }
    Ok(())
}

/// The size of the files, and the median time to read them.
fn measure(network: &Network, write: Writer, folder: &Path) -> Result<(usize, Duration)> {
    let (text, demands) = write(network);
    let path = folder.join("network");
    fs::write(&path, &text)?;
    let mut options = ReadOptions::default();
    if let Some(demands) = &demands {
        fs::write(options.demands.insert(folder.join("demands")), demands)?;
    }
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let read = options.read(&path)?.network;
        times.push(start.elapsed());
        assert_eq!(read.links().len(), network.links().len());
    }
    times.sort();
    Ok((
        text.len() + demands.map_or(0, |demands| demands.len()),
        times[RUNS / 2],
    ))
}

/// Disjoint copies in one network.
fn copies(original: &Network, count: usize) -> Result<Network> {
    let mut network = Network::new();
    for copy in 0..count {
        let shift = |id: NodeId| NodeId::new(id.index() + copy * original.nodes().len());
        for mut node in original.nodes().iter().cloned() {
            node.name += &format!("_{copy}");
            network.add_node(node)?;
        }
        for mut link in original.links().iter().cloned() {
            link.name += &format!("_{copy}");
            (link.source, link.target) = (shift(link.source), shift(link.target));
            network.add_link(link)?;
        }
        for demand in original.demands() {
            let name = format!("{}_{copy}", demand.name);
            network.add_demand(
                Demand::new(name, shift(demand.source), shift(demand.target))
                    .with_value(demand.value),
            )?;
        }
    }
    Ok(network)
}

fn lines<T>(items: &[T], line: impl Fn(&T) -> String) -> String {
    items.iter().map(|item| line(item) + "\n").collect()
}

fn sndlib_xml(network: &Network) -> String {
    let ends = |source, target| {
        let [source, target] = [source, target].map(|node| escape(&network.node(node).name));
        format!("<source>{source}</source><target>{target}</target>")
    };
    let nodes = lines(network.nodes(), |node| {
        let position = node
            .position
            .map(|(x, y)| format!("<coordinates><x>{x}</x><y>{y}</y></coordinates>"));
        format!(
            "<node id=\"{}\">{}</node>",
            escape(&node.name),
            position.unwrap_or_default()
        )
    });
    let links = lines(network.links(), |link| {
        let modules = lines(&link.modules, |m| {
            format!(
                "<addModule><capacity>{}</capacity><cost>{}</cost></addModule>",
                m.capacity, m.cost
            )
        });
        let (id, ends) = (escape(&link.name), ends(link.source, link.target));
        format!("<link id=\"{id}\">{ends}<additionalModules>{modules}</additionalModules></link>")
    });
    let demands = lines(network.demands(), |demand| {
        let (id, ends) = (escape(&demand.name), ends(demand.source, demand.target));
        format!(
            "<demand id=\"{id}\">{ends}<demandValue>{}</demandValue></demand>",
            demand.value
        )
    });
    let structure = format!(
        "<networkStructure><nodes>{nodes}</nodes><links>{links}</links></networkStructure>"
    );
    format!("<network>{structure}<demands>{demands}</demands></network>")
}

fn tables(network: &Network) -> (String, Option<String>) {
    let row = |name: &str, source, target, amount: f64| {
        let cells = [name, &network.node(source).name, &network.node(target).name];
        format!(
            "\"{}\",{amount}",
            cells.map(|cell| cell.replace('"', "\"\"")).join("\",\"")
        )
    };
    let links = lines(network.links(), |l| {
        row(&l.name, l.source, l.target, l.fixed_cost())
    });
    let demands = lines(network.demands(), |d| {
        row(&d.name, d.source, d.target, d.value)
    });
    (
        format!("id,source,target,cost\n{links}"),
        Some(format!("id,source,target,value\n{demands}")),
    )
}

fn graphml(network: &Network) -> String {
    let name = |node| escape(&network.node(node).name);
    let nodes = lines(network.nodes(), |node| {
        format!("<node id=\"{}\"/>", escape(&node.name))
    });
    let edges = lines(network.links(), |link| {
        let (source, target, cost) = (name(link.source), name(link.target), link.fixed_cost());
        format!(
            "<edge source=\"{source}\" target=\"{target}\"><data key=\"c\">{cost}</data></edge>"
        )
    });
    format!(
        "<graphml><key id=\"c\" for=\"edge\" attr.name=\"cost\"/><graph>{nodes}{edges}</graph></graphml>"
    )
}

fn node_link(network: &Network) -> String {
    let node = |id: NodeId| json!({"id": id.index(), "name": network.node(id).name});
    let edge = |l: &Link| json!({"source": l.source.index(), "target": l.target.index(), "cost": l.fixed_cost()});
    let mut demands = Value::Object(Map::new());
    for demand in network.demands() {
        demands[demand.source.index().to_string()][demand.target.index().to_string()] =
            demand.value.into();
    }
    let nodes: Vec<_> = network.node_ids().map(node).collect();
    let edges: Vec<_> = network.links().iter().map(edge).collect();
    json!({"graph": {"demands": demands}, "nodes": nodes, "edges": edges}).to_string()
}
