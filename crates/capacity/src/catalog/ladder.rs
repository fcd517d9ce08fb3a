//! The cheapest way to each capacity on one link, as a table.

use crate::catalog::mixes::{best_value, frontier, limit_by_exchange};
use crate::catalog::offer::Item;
use crate::tolerance::SAME;

/// The most mixes in a link's table.
const MAX_STEPS: usize = 128;

/// A choice for a link: the capacity that it buys, and its cost without the link's opening.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Step {
    pub capacity: f64,
    pub cost: f64,
}

/// The choices that no other beats in both capacity and cost, by rising capacity from nothing on.
#[derive(Clone, Debug)]
pub(crate) struct Ladder {
    steps: Vec<Step>,
    /// For each step, the copies of each of the link's modules.
    counts: Vec<Vec<f64>>,
    /// The module of which copies are added to go beyond the last step, with its position.
    bulk: Option<(usize, Step)>,
}

/// A step of a ladder, plus some copies of its bulk module.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    step: usize,
    copies: f64,
}

impl Step {
    fn of(item: &Item) -> Self {
        Self {
            capacity: item.capacity,
            cost: item.cost,
        }
    }
}

impl Ladder {
    /// Nothing, or one of these mixes of the modules.
    pub fn of_counts(modules: &[Item], mixes: impl Iterator<Item = Vec<f64>>) -> Self {
        let counts: Vec<_> = [vec![0.0; modules.len()]]
            .into_iter()
            .chain(mixes)
            .collect();
        let step = |counts: &Vec<f64>| {
            let parts = || modules.iter().zip(counts);
            Step {
                capacity: parts().map(|(item, n)| item.capacity * n).sum::<f64>() + 0.0,
                cost: parts().map(|(item, n)| item.cost * n).sum::<f64>() + 0.0,
            }
        };
        Self {
            steps: counts.iter().map(step).collect(),
            counts,
            bulk: None,
        }
    }

    /// Nothing, or all that there can be of one of the modules.
    pub fn of_choices(modules: &[Item]) -> Self {
        let alone = |at: usize| {
            let all = 0..modules.len();
            Vec::from_iter(all.map(|other| f64::from(other == at) * modules[at].limit))
        };
        Self::of_counts(modules, (0..modules.len()).map(alone))
    }

    /// Any mix of the modules, up to `enough`.
    ///
    /// Some cheapest mix has few copies of all modules but the best value; see [`limit_by_exchange`].
    /// Beyond their capacity each cheapest mix is an earlier one plus a copy of that module, so the
    /// table can end there. If it must end sooner, large mixes may not be the cheapest.
    pub fn of_mixes(modules: &[Item], enough: f64) -> Self {
        let mut limited = modules.to_vec();
        limit_by_exchange(&mut limited);
        let bulk = best_value(modules);
        let copies = |at: usize| {
            if Some(at) == bulk {
                1.0
            } else {
                limited[at].limit
            }
        };
        let horizon: f64 = (0..modules.len())
            .map(|at| modules[at].capacity * copies(at))
            .sum();
        let mixes = frontier(&limited, 0.0, horizon.min(enough) * (1.0 - SAME), MAX_STEPS);
        Self {
            bulk: bulk.map(|at| (at, Step::of(&modules[at]))),
            ..Self::of_counts(modules, mixes.iter().map(|mix| mix.copies_of(modules)))
        }
    }

    /// Lets a ladder that ends go on by copies of a step. It cannot be [filled](Self::fill) in beyond its end.
    pub fn go_on_by(&mut self, step: Step) {
        self.bulk.get_or_insert((usize::MAX, step));
    }

    /// The cheapest choice with at least this capacity, or else the largest.
    #[inline]
    pub fn at_least(&self, capacity: f64) -> Rung {
        let last = self.steps.len() - 1;
        let (copies, rest) = match self.bulk {
            Some((_, bulk)) if capacity > self.steps[last].capacity => {
                let copies = ((capacity - self.steps[last].capacity) / bulk.capacity).ceil();
                (copies, capacity - copies * bulk.capacity)
            }
            _ => (0.0, capacity),
        };
        let step = self.steps.partition_point(|step| step.capacity < rest);
        Rung {
            step: step.min(last),
            copies,
        }
    }

    /// The next smaller choice, or nothing.
    #[inline]
    pub fn below(&self, Rung { step, copies }: Rung) -> Rung {
        Rung {
            step: step.saturating_sub(1),
            copies: if step == 0 {
                (copies - 1.0).max(0.0)
            } else {
                copies
            },
        }
    }

    #[inline]
    pub fn step(&self, rung: Rung) -> Step {
        let (base, bulk) = (self.steps[rung.step], self.bulk.unwrap_or_default().1);
        Step {
            capacity: base.capacity + rung.copies * bulk.capacity,
            cost: base.cost + rung.copies * bulk.cost,
        }
    }

    /// Writes the copies of each module.
    pub fn fill(&self, rung: Rung, counts: &mut [f64]) {
        counts.copy_from_slice(&self.counts[rung.step]);
        if let Some((at, _)) = self.bulk {
            counts[at] += rung.copies;
        }
    }
}
