//! Runs of ruin and recreate. The path LP routes their first and last capacities, which it does far better
//! than they where links are full.

use std::rc::Rc;

use hopsnd_core::{Error, Limits};

use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::routes::Routes;
use crate::split::best::Best;
use crate::split::router::{Rigour, Router};

/// The LP may save this share of the cost. A run that ends further above the best design is given up.
const LP_SAVING: f64 = 0.02;
/// A new start that ends this share above it lets one more pass.
const HOPELESS: f64 = 0.03;
/// A link is promising until this many points of the relaxation have gone by without it.
const MEMORY: u64 = 20;

pub(super) struct Rerouter<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    limits: &'a Limits,
    routes: Routes<'a>,
    /// The points of the relaxation so far, and for each link the one up to which it is promising.
    points: u64,
    promising_until: Vec<u64>,
    /// The new starts to leave out.
    pause: u32,
}

impl<'a> Rerouter<'a> {
    pub fn new(
        instance: &'a Instance,
        catalog: &'a Catalog,
        limits: &'a Limits,
        seed: u64,
    ) -> Self {
        Self {
            instance,
            catalog,
            limits,
            routes: Routes::new(instance, catalog, seed),
            points: 0,
            pause: 0,
            promising_until: vec![0; catalog.offers.len()],
        }
    }

    pub fn effort(&self) -> f64 {
        self.routes.effort()
    }

    /// Takes note of the capacities at a point of the relaxation.
    pub fn see(&mut self, capacities: &[f64]) {
        self.points += 1;
        for (link, until) in self.promising_until.iter_mut().enumerate() {
            if capacities[link] > self.instance.installed[link] {
                *until = self.points + MEMORY;
            }
        }
    }

    /// Routes the traffic on these capacities, and buys what is missing. Returns whether it has found room.
    pub fn start_on(&mut self, capacities: &[f64], router: &mut Router) -> Result<bool, Error> {
        Ok(
            self.start_by_lp(capacities, router)?
                || self.routes.start_anew(capacities, self.limits),
        )
    }

    pub fn may_restart(&mut self) -> bool {
        self.pause = self.pause.saturating_sub(1);
        self.pause == 0
    }

    /// Leaves out some new starts, if the last has ended far above the best design.
    pub fn judge_restart(&mut self, best: &Best) {
        let excess = best
            .cost()
            .map_or(0.0, |cost| self.routes.cost() / cost - 1.0);
        self.pause = (excess / HOPELESS) as u32;
    }

    pub fn start_from_best(&mut self, best: &mut Best) -> bool {
        (best.routings()).is_some_and(|routings| self.routes.start_from(routings, &[], self.limits))
    }

    fn start_by_lp(&mut self, capacities: &[f64], router: &mut Router) -> Result<bool, Error> {
        if self.instance.states.len() > 1 {
            return Ok(false);
        }
        let flows = router.cheapest_on(capacities, &self.catalog.linear_prices(), Rigour::Quick)?;
        Ok(flows.is_some_and(|flows| self.routes.start_from(&[Rc::new(flows)], &[], self.limits)))
    }

    /// Anneals from the start that it has been given, and offers what it finds.
    pub fn anneal(
        &mut self,
        work: f64,
        temperature: f64,
        router: &mut Router,
        best: &mut Best,
    ) -> Result<(), Error> {
        self.routes
            .focus(|link| self.promising_until[link] > self.points);
        self.routes.anneal(work, temperature, self.limits);

        self.offer(router, best)?;
        if self.catalog.is_mixed()
            && best.is_beaten_by(self.routes.cost() * (1.0 - LP_SAVING))
            && self.start_by_lp(&self.routes.capacities(), router)?
        {
            self.offer(router, best)?;
        }

        Ok(())
    }

    fn offer(&self, router: &mut Router, best: &mut Best) -> Result<(), Error> {
        if best.is_beaten_by(self.routes.cost()) {
            best.offer_routed(self.routes.routings(), router)?;
        }
        Ok(())
    }
}
