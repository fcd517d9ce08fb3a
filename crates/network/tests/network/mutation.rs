//! Damaged files: a reader refuses them or returns a sound network, and never panics.

use hopsnd_network::{Loaded, Network, ReadError};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const PIECES: [&str; 28] = [
    "(",
    ")",
    "\"",
    "#",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    " ",
    "<",
    ">",
    "&",
    "{",
    "}",
    "[",
    "]",
    "\\",
    "-",
    ".",
    "0",
    "1e400",
    "é",
    "\u{301}",
    "\u{feff}",
    "LINKS (\n",
    "sep=",
    "<![CDATA[",
];

fn mutate(sample: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(0..12));
        let other = ALL.choose(random).unwrap().as_bytes();
        let (range, insert) = match random.random_range(0..5) {
            0 => (start..end, Vec::new()),
            1 => (start..start, bytes[start..end].to_vec()),
            2 => (start..start, vec![random.random()]),
            3 => (
                start..end,
                other.windows(16).nth(start % 100).unwrap().to_vec(),
            ),
            _ => (
                start..start,
                PIECES.choose(random).unwrap().as_bytes().to_vec(),
            ),
        };
        bytes.splice(range, insert);
    }
    bytes
}

/// Checks the outcome, and tells whether the file was read.
fn check(outcome: Result<Loaded, ReadError>, bytes: &[u8]) -> bool {
    let shown = String::from_utf8_lossy(bytes);
    match &outcome {
        Ok(Loaded { network, .. }) => assert_eq!(
            Network::parse(&network.to_native()).as_ref(),
            Ok(network),
            "{shown}"
        ),
        Err(error) => assert!(error.to_string().lines().count() <= 3, "{error}\n{shown}"),
    }
    outcome.is_ok()
}

#[test]
fn damaged_networks_are_refused_or_survive_writing() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for sample in ALL {
        let mutants = (0..3000).map(|_| mutate(sample, &mut random));
        let read = mutants.filter(|bytes| check(load(bytes), bytes)).count();
        assert!(
            (50..2500).contains(&read),
            "{read} mutants were read of:\n{sample}"
        );
    }
}

#[test]
fn damaged_side_tables_are_refused_or_survive_writing() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut read = 0;
    for _ in 0..500 {
        let [demands, nodes] = [DEMANDS, NODES]
            .map(|table| String::from_utf8_lossy(&mutate(table, &mut random)).into_owned());
        read += usize::from(check(
            load_tables(LINKS, Some(&demands), None),
            demands.as_bytes(),
        ));
        read += usize::from(check(
            load_tables(LINKS, None, Some(&nodes)),
            nodes.as_bytes(),
        ));
    }
    assert!((20..900).contains(&read), "{read} mutants were read");
}
