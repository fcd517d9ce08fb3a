//! A search for a rerouting in whole grains, or one that leaves in place what a failure does not hit.

use hopsnd_core::Limits;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::flows::{Flows, Path};
use crate::instance::{Instance, State};
use crate::paths::PathFinder;
use crate::{Routing, tolerance};

/// The search ends after this many moves with no gain, or this many nanoseconds.
const PATIENCE: usize = 200;
const MAX_EFFORT: u64 = 30_000_000;
/// A move takes away up to this many paths.
const MAX_TAKEN: usize = 6;

struct Packing<'a> {
    instance: &'a Instance,
    state: &'a State,
    finder: PathFinder<'a>,
    random: ChaCha8Rng,
    /// By channel.
    room: Vec<f64>,
    contents: Contents,
}

#[derive(Clone)]
struct Contents {
    /// The paths that may be taken away.
    paths: Vec<Path>,
    /// By channel, and by commodity.
    spare: Vec<f64>,
    missing: Vec<f64>,
}

/// Flows within each link's `room` that carry as much as the search can make them. They start from the `usual`
/// flows that the state does not hit, which stay where they are unless they `may_move`.
pub(super) fn reroute(
    instance: &Instance,
    state: &State,
    room: &[f64],
    (usual, may_move): (&Flows, bool),
    limits: &Limits,
) -> Flows {
    let room = instance.by_channel(room);
    let spare = room
        .iter()
        .map(|room| room * (1.0 + tolerance::FAINT))
        .collect();
    let mut packing = Packing {
        instance,
        state,
        finder: PathFinder::new(instance),
        random: ChaCha8Rng::seed_from_u64(0),
        room,
        contents: Contents {
            paths: Vec::new(),
            spare,
            missing: state.traffic.to_vec(),
        },
    };
    let is_whole = |&channel: &usize| state.share(instance.link_of(channel)) == 1.0;
    for path in usual
        .paths()
        .iter()
        .filter(|path| path.channels.iter().all(is_whole))
    {
        packing.put(path.clone());
    }
    let fixed = if may_move {
        Vec::new()
    } else {
        std::mem::take(&mut packing.contents.paths)
    };
    let mut waiting = packing.waiting();
    waiting.sort_by(|&a, &b| state.traffic[b].total_cmp(&state.traffic[a]));
    waiting.into_iter().for_each(|k| packing.send(k));
    packing.improve(limits);
    Flows::merged(instance, [fixed, packing.contents.paths].concat())
}

impl Packing<'_> {
    /// The least of a commodity that a path may carry.
    fn grain(&self, k: usize) -> f64 {
        match self.instance.routing {
            Routing::Single => self.state.traffic[k],
            Routing::Integer => self.instance.commodities[k].routing_unit / self.instance.unit,
            _ => 10.0 * tolerance::FAINT * self.state.traffic[k],
        }
    }

    fn is_waiting(&self, k: usize) -> bool {
        let noise = if self.instance.routing == Routing::Split {
            0.01
        } else {
            0.5
        };
        self.contents.missing[k] > noise * self.grain(k)
    }

    fn waiting(&self) -> Vec<usize> {
        (0..self.contents.missing.len())
            .filter(|&k| self.is_waiting(k))
            .collect()
    }

    /// Adds as much of a path's flow as is missing and fits. Returns whether that is any.
    fn put(&mut self, mut path: Path) -> bool {
        let (k, grain) = (path.commodity, self.grain(path.commodity));
        let wanted = path.flow.min(self.contents.missing[k]);
        let spare = |&c: &usize| self.contents.spare[c];
        path.flow = path.channels.iter().map(spare).fold(wanted, f64::min);
        if self.instance.routing != Routing::Split {
            path.flow = (path.flow / grain + tolerance::FAINT).floor() * grain;
        } else if path.flow < wanted {
            // The margin is only for keeping a flow whole.
            path.flow = (path.channels.iter())
                .map(|c| spare(c) - tolerance::FAINT * self.room[*c])
                .fold(wanted, f64::min);
        }
        let is_any = path.flow > 0.0;
        if is_any {
            (path.channels.iter()).for_each(|&channel| self.contents.spare[channel] -= path.flow);
            self.contents.missing[k] -= path.flow;
            self.contents.paths.push(path);
        }
        is_any
    }

    /// Sends what is missing of a commodity on short paths with room.
    fn send(&mut self, k: usize) {
        while self.is_waiting(k) {
            let least = self.grain(k).min(self.contents.missing[k]) * (1.0 - tolerance::ZERO);
            let margin = f64::from(self.instance.routing == Routing::Split) * tolerance::FAINT;
            let length = |(&spare, &room): (&f64, &f64)| {
                if spare - margin * room >= least {
                    2.0 - (spare / room).min(1.0)
                } else {
                    f64::INFINITY
                }
            };
            let lengths = Vec::from_iter(self.contents.spare.iter().zip(&self.room).map(length));
            let found = self.finder.find(k, &lengths);
            if !found.is_some_and(|channels| self.put(Path::new(k, f64::INFINITY, channels.into())))
            {
                return;
            }
        }
    }

    /// Takes away paths that stand in a waiting commodity's way and sends all again, as long as that loses less.
    fn improve(&mut self, limits: &Limits) {
        let lost = |contents: &Contents| contents.missing.iter().sum::<f64>();
        let mut idle = 0;
        while idle < PATIENCE
            && self.finder.effort < MAX_EFFORT
            && limits.reached().is_none()
            && let Some(&k) = self.waiting().choose(&mut self.random)
        {
            idle += 1;
            let least = self.grain(k) * (1.0 - tolerance::ZERO);
            let length = |&room: &f64| {
                if room >= least {
                    self.random.random_range(1.0..3.0)
                } else {
                    f64::INFINITY
                }
            };
            let Some(mut full) = self
                .finder
                .find(k, &Vec::from_iter(self.room.iter().map(length)))
            else {
                continue;
            };
            full.retain(|&channel| self.contents.spare[channel] < least);
            let (before, mut again) = (self.contents.clone(), Vec::new());
            self.finder.effort += 20 * before.paths.len() as u64;
            for _ in 0..self.random.random_range(1..=MAX_TAKEN) {
                let paths = &mut self.contents.paths;
                let in_the_way = (0..paths.len())
                    .filter(|&at| paths[at].channels.iter().any(|c| full.contains(c)));
                if let Some(&at) = Vec::from_iter(in_the_way).choose(&mut self.random) {
                    let path = paths.swap_remove(at);
                    (path.channels.iter())
                        .for_each(|&channel| self.contents.spare[channel] += path.flow);
                    self.contents.missing[path.commodity] += path.flow;
                    again.push(path.commodity);
                }
            }
            again.extend(self.waiting().choose_multiple(&mut self.random, MAX_TAKEN));
            again.shuffle(&mut self.random);
            [k].into_iter().chain(again).for_each(|k| self.send(k));
            match lost(&self.contents) - lost(&before) {
                rise if rise > tolerance::ZERO => self.contents = before,
                rise if rise < -tolerance::FAINT => idle = 0,
                _ => {}
            }
        }
    }
}
