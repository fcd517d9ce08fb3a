//! Making a design of any capacities, with the path LP as a guide.
//!
//! The LP buys what is missing by the unit. One link after another is then rounded up, and the LP
//! fills the room that this leaves. A link's price is that of its next modules divided by the amount
//! that is at stake (slope scaling), so that a small overload looks for cheap modules, not large ones.

use hopsnd_core::Error;
use rand::Rng;

use super::choices::Choices;
use crate::split::router::{Router, Tariff};
use crate::tolerance;

/// Prices have a random factor of up to 1 plus this.
const DIVE_NOISE: f64 = 0.02;

impl Choices<'_> {
    /// Raises links until every state fits, and returns whether that succeeded before the router's effort
    /// reached the deadline.
    pub fn dive(&mut self, router: &mut Router, deadline: f64) -> Result<bool, Error> {
        let noise = |_| 1.0 + DIVE_NOISE * self.random.random::<f64>();
        let noise: Vec<f64> = (0..self.steps.len()).map(noise).collect();
        for state in router.order() {
            if !self.mend(state, &noise, router, deadline)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn mend(
        &mut self,
        at: usize,
        noise: &[f64],
        router: &mut Router,
        deadline: f64,
    ) -> Result<bool, Error> {
        let (instance, catalog) = (self.instance, self.catalog);
        let (state, mut at_stake) = (&instance.states[at], None);
        loop {
            let room = instance.room(state, &self.capacities());
            if router.still_fits(at, &room) {
                return Ok(true);
            } else if router.effort() > deadline {
                return Ok(false);
            }
            let tariffs = self.tariffs(&room, at_stake, noise);
            // On many links with little traffic, one LP can take longer than the whole run may.
            let loads = router.overload_until(deadline, at, |link| tariffs[link])?;
            let is_over = |&link: &usize| {
                let is_over = !tolerance::fits(loads[link], room[link]);
                is_over && state.share(link) > 0.0 && self.above[link] != self.steps[link]
            };
            let need = |link: usize| (link, loads[link] / state.share(link));
            let needs: Vec<_> = (0..room.len()).filter(is_over).map(need).collect();
            if needs.is_empty() {
                return Ok(router.still_fits(at, &room));
            }
            let missing = |&(link, need): &(usize, f64)| need - self.steps[link].capacity;
            let fill = |need: &(usize, f64)| {
                missing(need) / (self.above[need.0].capacity - self.steps[need.0].capacity)
            };
            let fullest = *(needs.iter())
                .max_by(|a, b| fill(a).total_cmp(&fill(b)))
                .unwrap_or(&needs[0]);
            let (most, is_whole) = (
                needs.iter().map(missing).fold(0.0, f64::max),
                fill(&fullest) > 1.0,
            );
            let is_first = at_stake.replace(most).is_none();
            if is_whole {
                for (link, need) in needs {
                    let below = catalog.choice_below(link, need);
                    if below.capacity > self.steps[link].capacity {
                        self.set(link, below);
                    }
                }
            }
            // The first prices were only a guess.
            if !is_first && self.steps[fullest.0].capacity < fullest.1 {
                let step = catalog.choice(fullest.0, fullest.1.min(self.above[fullest.0].capacity));
                self.set(fullest.0, step);
            }
        }
    }

    fn tariffs(&self, room: &[f64], at_stake: Option<f64>, noise: &[f64]) -> Vec<Tariff> {
        let (catalog, routing_costs) = (self.catalog, &self.instance.routing_costs);
        let price = |link: usize| {
            let (now, next) = (self.steps[link], self.above[link]);
            let amount = at_stake.unwrap_or(f64::INFINITY);
            let goal = match at_stake {
                Some(amount) if now.capacity + amount > next.capacity => {
                    catalog.choice(link, now.capacity + amount)
                }
                _ => next,
            };
            let price = (goal.cost - now.cost) / amount.min(goal.capacity - now.capacity);
            (next != now).then_some(price * noise[link])
        };
        let prices: Vec<_> = (0..room.len()).map(price).collect();
        let carrying = catalog.linear_prices().into_iter().zip(routing_costs);
        let carrying: Vec<f64> = carrying.map(|(price, cost)| price + cost).collect();
        let all = prices.iter().flatten().chain(&carrying);
        let unit = all.fold(f64::MIN_POSITIVE, |most, price| price.max(most));
        let tariff = |link: usize| {
            let price = prices[link].map_or(room.len() as f64, |price| price / unit);
            Tariff::beyond(room[link], price.max(tolerance::FAINT))
                .and_beyond(0.0, carrying[link] / unit)
        };
        (0..room.len()).map(tariff).collect()
    }
}
