//! Means and performance profiles.

/// The shift of the geometric mean of times, in seconds.
pub(crate) const TIME_SHIFT: f64 = 0.1;
/// The shift of the geometric mean of node and cut counts.
pub(crate) const COUNT_SHIFT: f64 = 10.0;
/// Shorter times count as this much in a profile, as their ratios are noise.
pub(crate) const SHORTEST_TIME: f64 = 0.01;

/// The arithmetic mean, if there are values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0_usize), |(sum, count), x| (sum + x, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// The geometric mean of `x + shift`, less `shift`. The shift keeps values near zero from
/// deciding the mean.
pub(crate) fn shifted_geometric_mean(
    values: impl IntoIterator<Item = f64>,
    shift: f64,
) -> Option<f64> {
    mean(values.into_iter().map(|x| (x / shift).ln_1p())).map(|log| log.exp_m1() * shift)
}

/// One algorithm's curve in the performance profile of Dolan and Moré (2002).
#[derive(Debug)]
pub(crate) struct Profile {
    /// For each case that it solved, its time over the best time on that case; ascending.
    pub ratios: Vec<f64>,
    cases: usize,
}

impl Profile {
    /// The profiles of several algorithms. `times[a][c]` is the time of algorithm `a` on case `c`,
    /// if it solved that case.
    pub fn of(times: &[Vec<Option<f64>>]) -> Vec<Self> {
        let time = |a: usize, c: usize| times[a][c].map(|seconds| seconds.max(SHORTEST_TIME));
        let best = |c| {
            (0..times.len())
                .filter_map(|a| time(a, c))
                .fold(f64::INFINITY, f64::min)
        };
        (0..times.len())
            .map(|a| {
                let cases = times[a].len();
                let mut ratios: Vec<_> = (0..cases)
                    .filter_map(|c| Some(time(a, c)? / best(c)))
                    .collect();
                ratios.sort_by(f64::total_cmp);
                Self { ratios, cases }
            })
            .collect()
    }

    /// The share of all cases solved within `factor` times the best time.
    pub fn share_within(&self, factor: f64) -> f64 {
        self.ratios.partition_point(|&ratio| ratio <= factor) as f64 / self.cases as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_profile() {
        // The best times are 1, 2 and 3; nobody solves the last case.
        let profiles = Profile::of(&[
            vec![Some(1.0), Some(8.0), Some(3.0), None],
            vec![Some(2.0), Some(2.0), None, None],
            vec![Some(1.0), Some(20.0), Some(9.0), None],
        ]);
        let shares = |a: usize| [1.0, 2.0, 3.0, 4.0, 9.9, 1e9].map(|x| profiles[a].share_within(x));
        assert_eq!(shares(0), [0.5, 0.5, 0.5, 0.75, 0.75, 0.75]);
        assert_eq!(shares(1), [0.25, 0.5, 0.5, 0.5, 0.5, 0.5]);
        assert_eq!(shares(2), [0.25, 0.25, 0.5, 0.5, 0.5, 0.75]);
    }

    #[test]
    fn times_too_short_to_measure_tie() {
        let profiles = Profile::of(&[vec![Some(0.0)], vec![Some(0.004)]]);
        assert!(profiles.iter().all(|profile| profile.ratios == [1.0]));
    }

    #[test]
    fn a_worked_shifted_mean() {
        // sqrt(1 * 100) - 0.1
        let value = shifted_geometric_mean([0.9, 99.9], 0.1).unwrap();
        assert!((value - 9.9).abs() < 1e-12);
        assert_eq!(shifted_geometric_mean([], 0.1), None);
    }
}
