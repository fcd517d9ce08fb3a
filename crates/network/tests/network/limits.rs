//! Input past a limit is refused, and input at it is read.

use hopsnd_network::{DemandPattern, ReadOptions};

use crate::support::*;

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    assert_refused(
        ReadOptions::default().read(file.path()),
        0,
        "limit of 256 MiB",
    );
}

#[test]
fn the_size_limit_counts_unpacked_bytes() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, &vec![b' '; 1 << 20]).unwrap();
    assert_refused(
        load(encoder.finish().unwrap().repeat(257)),
        0,
        "limit of 256 MiB",
    );
}

#[test]
fn nesting_is_bounded_in_xml_and_harmless_in_json() {
    // The element that holds the nest is on level 4.
    let nested = |levels| {
        edit(
            GRAPHML,
            "Main Depot",
            &format!("{}{}", "<a>".repeat(levels), "</a>".repeat(levels)),
        )
    };
    assert_eq!(network(nested(60)).nodes().len(), 4);
    assert_refused(load(nested(61)), 11, "limit of 64 levels");
    assert_refused(load(nested(100_000)), 11, "limit of 64 levels");
    let deep = format!(
        "\"multigraph\": {}{}",
        "[".repeat(100_000),
        "]".repeat(100_000)
    );
    assert_eq!(
        network(edit(JSON, "\"multigraph\": false", &deep)),
        network(JSON)
    );
}

#[test]
fn names_numbers_and_lists_are_bounded() {
    assert_eq!(
        network(NATIVE.replace("Depot", &"x".repeat(1000))).nodes()[3]
            .name
            .len(),
        1000
    );
    assert_refused(
        load(NATIVE.replace("Depot", &"x".repeat(1001))),
        13,
        "limit of 1000 bytes",
    );
    assert_refused(load(edit(NATIVE, "960", "2e30")), 18, "limit of 1e30");
    assert_refused(
        load(edit(NATIVE, "40 7", &"1 ".repeat(20_002))),
        19,
        "limit of 20000",
    );
    assert_refused(
        load(edit(LINKS, "960", &",".repeat(20_000))),
        3,
        "limit of 20000",
    );
    let attributes: String = (0..101).map(|i| format!(" a{i}=''")).collect();
    assert_refused(
        load(edit(XML, "<links", &format!("<links{attributes}"))),
        14,
        "limit of 100",
    );
}

#[test]
fn counts_are_bounded() {
    let nodes = |count| {
        format!(
            "NODES (\n{})\nLINKS ( )",
            (0..count).map(|i| format!("{i}\n")).collect::<String>()
        )
    };
    assert_refused(load(nodes(1_000_001)), 1_000_002, "limit of 1000000 nodes");
    let all_pairs = Some(DemandPattern::AllPairs {
        terminals: Vec::new(),
    });
    assert_refused(
        load_with(nodes(2001), |options| options.demand_pattern = all_pairs),
        0,
        "2001000 demands",
    );
}
