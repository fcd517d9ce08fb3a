//! The samples, and ways to read them.

use hopsnd_network::{Loaded, Network, ReadError, ReadOptions, Source};

pub const NATIVE: &str = include_str!("samples/full.txt");
pub const XML: &str = include_str!("samples/full.xml");
pub const LINKS: &str = include_str!("samples/links.csv");
pub const DEMANDS: &str = include_str!("samples/demands.csv");
pub const NODES: &str = include_str!("samples/nodes.csv");
pub const GRAPHML: &str = include_str!("samples/graph.graphml");
pub const JSON: &str = include_str!("samples/graph.json");

/// One sample of each format.
pub const ALL: [&str; 5] = [NATIVE, XML, LINKS, GRAPHML, JSON];

pub fn load_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Loaded, ReadError> {
    let mut options = ReadOptions::default();
    set(&mut options);
    options.parse(&Source::from_bytes(
        "sample",
        bytes.as_ref(),
        options.encoding.as_deref(),
    )?)
}

pub fn load(bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    load_with(bytes, |_| ())
}

#[track_caller]
pub fn network(bytes: impl AsRef<[u8]>) -> Network {
    load(bytes)
        .unwrap_or_else(|error| panic!("{error}"))
        .network
}

/// Reads a table of links with its tables of demands and nodes.
pub fn load_tables(
    links: &str,
    demands: Option<&str>,
    nodes: Option<&str>,
) -> Result<Loaded, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    };
    load_with(links, |options| {
        options.demands = demands.map(|text| save("demands.csv", text));
        options.nodes = nodes.map(|text| save("nodes.csv", text));
    })
}

/// `text` with the first `from` replaced, which must be there.
#[track_caller]
pub fn edit(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} in the sample");
    text.replacen(from, to, 1)
}

/// Asserts a refusal at `line` (0 for none) whose message holds `words`.
#[track_caller]
pub fn assert_refused(outcome: Result<Loaded, ReadError>, line: usize, words: &str) {
    let Err(error) = outcome else {
        panic!("read a file that should fail with {words:?}")
    };
    assert!(
        error.to_string().contains(words),
        "no {words:?} in: {error}"
    );
    assert_eq!(error.line().unwrap_or(0), line, "{error}");
}

/// For each `(from, to, line, words)`, asserts that the edited sample is refused.
#[track_caller]
pub fn assert_edits_refused(sample: &str, edits: &[(&str, &str, usize, &str)]) {
    for &(from, to, line, words) in edits {
        assert_refused(load(edit(sample, from, to)), line, words);
    }
}

#[track_caller]
pub fn assert_noted(loaded: &Loaded, words: &str) {
    assert!(
        loaded.notes.iter().any(|note| note.contains(words)),
        "no {words:?} in {:?}",
        loaded.notes
    );
}

pub fn node_names(network: &Network) -> Vec<&str> {
    network
        .nodes()
        .iter()
        .map(|node| node.name.as_str())
        .collect()
}

pub fn costs(network: &Network) -> Vec<f64> {
    network
        .links()
        .iter()
        .map(|link| link.fixed_cost())
        .collect()
}
