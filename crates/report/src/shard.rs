//! Splitting a study over machines.

use std::fmt;
use std::str::FromStr;

use crate::run::fnv1a;
use crate::{Error, RunKey};

/// Part I of N of a study, written `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The runs of this shard, sorted.
    ///
    /// The N shards hold each run once and differ in size by at most one. The split depends on
    /// the set of runs alone, not on their order or on the machine.
    pub fn select(&self, mut runs: Vec<RunKey>) -> Vec<RunKey> {
        // Dealt in their natural order, the runs of the slowest algorithm would all land in one
        // shard whenever N is a multiple of the number of algorithms. So shuffle them first.
        runs.sort_by_cached_key(|key| (scramble(key), key.clone()));
        runs.dedup();
        let mut share: Vec<_> = runs
            .into_iter()
            .skip(self.index - 1)
            .step_by(self.count)
            .collect();
        share.sort();
        share
    }
}

fn scramble(key: &RunKey) -> u64 {
    let RunKey {
        instance,
        paths,
        hops,
        seed,
        algorithm,
    } = key;
    let hash = fnv1a(format!("{instance}\n{algorithm}\n{paths}\n{hops}\n{seed}").as_bytes());
    // FNV leaves the last bytes out of the high bits, which decide the order.
    (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.split_once('/')
            .and_then(|(index, count)| {
                Some(Self {
                    index: index.parse().ok()?,
                    count: count.parse().ok()?,
                })
            })
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or_else(|| Error::Invalid("a shard is I/N with I from 1 to N, such as 2/8".into()))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan() -> Vec<RunKey> {
        let mut runs = Vec::new();
        for instance in ["a", "b", "c", "d", "e"] {
            for hops in 3..=7 {
                runs.extend(["bc-5", "cp"].map(|name| RunKey::new(instance, name, 2, hops, 0)));
            }
        }
        runs
    }

    #[test]
    fn shards_add_up_to_the_whole_in_any_order() {
        for count in [1, 2, 3, 7, 50, 64] {
            let mut all = Vec::new();
            for index in 1..=count {
                let shard = Shard { index, count };
                let share = shard.select(plan());
                assert!(share.len().abs_diff(plan().len() / count) <= 1);
                assert_eq!(share, shard.select(plan().into_iter().rev().collect()));
                all.extend(share);
            }
            all.sort();
            assert_eq!(all, plan());
        }
    }

    #[test]
    fn a_shard_mixes_the_algorithms() {
        let share = Shard { index: 1, count: 2 }.select(plan());
        let slow = share.iter().filter(|key| key.algorithm == "cp").count();
        assert!((7..=18).contains(&slow), "{slow} of 25");
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("3/3".parse::<Shard>().unwrap().to_string(), "3/3");
        for text in ["0/3", "4/3", "1/0", "1", "a/b", "-1/2"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
