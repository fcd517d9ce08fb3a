//! Whose turn it is, and how long it lasts. The tree whose bound is heading nearest to the best design gets
//! most of the work, and the others less the further they are behind. Work is counted from operations, in
//! rough nanoseconds and never by the clock, so a solve can be repeated.

/// No trial is shorter than this.
const LEAST_TRIAL: f64 = 6e7;
/// A tree's bound is recorded each time that its work has grown by this factor.
const RECORD_STEP: f64 = 1.1;
/// It stalls if the last doubling of its work has left more than this share of its gap.
const STALLED: f64 = 0.75;
/// The leader has the weight 1. Another tree has this, times the ratio of their gaps to this power, but at
/// least so much. One that has not begun has the first.
const RIVAL_WEIGHT: f64 = 0.3;
const GAP_POWER: i32 = 3;
const LEAST_WEIGHT: f64 = 0.02;
/// A leader that makes no headway at all may never finish. The least weight then grows by this, and for
/// a tree that still moves by this times the ratio of their gaps.
const STUCK_WEIGHT: f64 = 0.15;
const MOVING_WEIGHT: f64 = 1.5;
/// In place of the first, where the trees serve only for their bound. A leader that stands still adds nothing there.
const STUCK_WEIGHT_FOR_BOUND: f64 = 0.6;
/// A turn goes on to this many times the tree's share. A tree that would lose its nodes goes on further.
const OVERDRAFT: f64 = 1.5;
const RESTART_OVERDRAFT: f64 = 4.0;

/// How one tree's own bound has risen with its work.
#[derive(Clone, Debug, Default)]
pub(super) struct Headway {
    /// About the work that it needs for a first bound.
    trial: f64,
    work: f64,
    bound: f64,
    /// Its work and its bound at some times, from about half of its work on.
    records: Vec<(f64, f64)>,
    /// Whether it is in its first dives, which are slow and leave its bound where it is.
    pub is_warming_up: bool,
    /// Whether its search is the relaxation of another.
    is_for_bound: bool,
}

impl Headway {
    pub fn new(trial: f64, is_for_bound: bool) -> Self {
        Self {
            trial: trial.max(LEAST_TRIAL),
            is_for_bound,
            ..Self::default()
        }
    }

    pub fn work(&self) -> f64 {
        self.work
    }

    pub fn set_trial(&mut self, trial: f64) {
        self.trial = trial.max(LEAST_TRIAL);
    }

    pub fn note(&mut self, work: f64, bound: f64) {
        (self.work, self.bound) = (self.work.max(work), self.bound.max(bound));
        if (self.records.last()).is_none_or(|last| self.work > RECORD_STEP * last.0) {
            self.records.push((self.work, self.bound));
        }
        while (self.records.get(1)).is_some_and(|second| second.0 <= self.work / 2.0) {
            self.records.remove(0);
        }
    }

    /// The share of its gap that the last doubling of its work has left.
    fn rate(&self, cost: f64) -> f64 {
        let earlier = self.records.first().map_or(self.bound, |first| first.1);
        ((cost - self.bound) / (cost - earlier)).clamp(0.0, 1.0)
    }

    /// 1 if its bound stands still, and near 0 once a doubling closes a twentieth of its gap.
    fn stuckness(&self, cost: f64) -> f64 {
        f64::from(!self.is_warming_up) * self.rate(cost).powi(64)
    }

    /// The gap that two more doublings would leave.
    fn outlook(&self, cost: f64) -> f64 {
        ((cost - self.bound) * self.rate(cost).powi(2)).max(f64::MIN_POSITIVE)
    }

    /// Its work, divided by its weight, beside this leader.
    fn charge(&self, leader: &Self, cost: f64) -> f64 {
        if self.work == 0.0 {
            return self.trial / RIVAL_WEIGHT;
        }
        let ratio = leader.outlook(cost) / self.outlook(cost);
        if ratio >= 1.0 {
            return self.work;
        }
        let stuck = if self.is_for_bound {
            STUCK_WEIGHT_FOR_BOUND
        } else {
            STUCK_WEIGHT
        };
        let hope = stuck + MOVING_WEIGHT * ratio * (1.0 - self.stuckness(cost));
        let least = LEAST_WEIGHT + leader.stuckness(cost) * hope;
        self.work / (RIVAL_WEIGHT * ratio.powi(GAP_POWER)).max(least)
    }
}

/// The tree with the best outlook.
fn leader<'h>(first: &'h Headway, others: &'h [Headway], cost: f64) -> &'h Headway {
    let better = |a: &'h Headway, b: &'h Headway| {
        if b.outlook(cost) < a.outlook(cost) {
            b
        } else {
            a
        }
    };
    others.iter().fold(first, better)
}

/// The tree that is furthest behind its share, given the cost of the best design.
pub(super) fn next(trees: &[Headway], cost: f64) -> usize {
    let leader = leader(&trees[0], trees, cost);
    let charge = |&at: &usize| trees[at].charge(leader, cost);
    let next = (0..trees.len()).min_by(|a, b| charge(a).total_cmp(&charge(b)));
    next.unwrap_or_default()
}

#[derive(Clone, Debug, Default)]
pub(super) struct Turn {
    /// With none, the turn never ends.
    others: Vec<Headway>,
    /// The tree's work up to which it goes on in any case.
    least: f64,
    overdraft: f64,
    /// The work at which it ends in any case.
    most: Option<f64>,
}

impl Turn {
    /// That of one of these trees. If it `restarts`, it begins at its root again. It may have an `allowance` of work.
    pub fn new(trees: &[Headway], at: usize, restarts: bool, allowance: Option<f64>) -> Self {
        let mut others = trees.to_vec();
        let began = others.remove(at);
        let overdraft = if restarts {
            RESTART_OVERDRAFT
        } else {
            OVERDRAFT
        };
        Self {
            others,
            least: began.trial.max(overdraft * began.work),
            overdraft,
            most: allowance.map(|more| began.work + more),
        }
    }

    /// Whether a tree that has made this headway must give way, given the cost of the best design. A leader
    /// goes on until it stalls.
    pub fn is_over(&self, now: &Headway, cost: f64) -> bool {
        if self.most.is_some_and(|most| now.work >= most) {
            return true;
        }
        let leader = leader(now, &self.others, cost);
        let is_due = |other: &Headway| {
            self.overdraft * other.charge(leader, cost) < now.charge(leader, cost)
        };
        now.work >= self.least
            && (now.outlook(cost) > leader.outlook(cost) || now.rate(cost) > STALLED)
            && self.others.iter().any(is_due)
    }
}
