//! The pool of rows, of which the LP holds only those that matter at the moment.

use std::collections::HashMap;

use crate::{Cut, Var};

/// A row `Σ terms ≥ rhs`, scaled to a largest coefficient of 1.
pub(super) struct PooledRow {
    pub terms: Vec<(u32, f64)>,
    pub rhs: f64,
    norm: f64,
    hash: u64,
    /// Rows of the master are never dropped.
    permanent: bool,
    pub in_lp: bool,
    /// When the row was last in the LP.
    pub last_used: u64,
}

impl PooledRow {
    pub fn to_cut(&self) -> Cut {
        Cut::new(
            self.terms.iter().map(|&(j, a)| (Var::new(j as usize), a)),
            self.rhs,
        )
    }
}

/// Points are sparse, so the pool is also kept by column, and a scan reads only their support.
pub(super) struct Pool {
    pub rows: Vec<PooledRow>,
    columns: Vec<Vec<(u32, f32)>>,
    rhs: Vec<f32>,
    by_hash: HashMap<u64, usize>,
    shortfall: Vec<f32>,
    cuts: usize,
}

impl Pool {
    pub fn new(columns: usize) -> Self {
        let (rows, rhs, by_hash, shortfall) = Default::default();
        Self {
            rows,
            columns: vec![Vec::new(); columns],
            rhs,
            by_hash,
            shortfall,
            cuts: 0,
        }
    }

    /// The number of rows that may be dropped.
    pub fn cuts(&self) -> usize {
        self.cuts
    }

    /// Adds a row, unless the pool has it, and returns its number.
    pub fn insert(
        &mut self,
        terms: impl Iterator<Item = (Var, f64)>,
        rhs: f64,
        permanent: bool,
    ) -> usize {
        let mut terms: Vec<_> = terms.map(|(var, a)| (var.index() as u32, a)).collect();
        let largest = terms
            .iter()
            .map(|t| t.1.abs())
            .reduce(f64::max)
            .unwrap_or(1.0);
        terms.iter_mut().for_each(|t| t.1 /= largest);
        let rhs = rhs / largest;
        let mix = |hash: u64, &(j, a): &(u32, f64)| {
            (hash.rotate_left(23) ^ u64::from(j) ^ u64::from((a as f32).to_bits()) << 32)
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let hash = terms.iter().fold(u64::from((rhs as f32).to_bits()), mix);
        if let Some(&known) = self.by_hash.get(&hash) {
            let (row, close) = (&self.rows[known], |a: f64, b: f64| (a - b).abs() < 1e-10);
            let same = |(a, b): (&(u32, f64), &(u32, f64))| a.0 == b.0 && close(a.1, b.1);
            if !permanent
                && close(row.rhs, rhs)
                && row.terms.len() == terms.len()
                && row.terms.iter().zip(&terms).all(same)
            {
                return known;
            }
        }
        let norm = terms.iter().map(|t| t.1 * t.1).sum::<f64>().sqrt().max(1.0);
        self.push(PooledRow {
            terms,
            rhs,
            norm,
            hash,
            permanent,
            in_lp: false,
            last_used: 0,
        })
    }

    fn push(&mut self, row: PooledRow) -> usize {
        let number = self.rows.len();
        for &(column, a) in &row.terms {
            self.columns[column as usize].push((number as u32, a as f32));
        }
        self.cuts += usize::from(!row.permanent);
        self.rhs.push(row.rhs as f32);
        self.by_hash.insert(row.hash, number);
        self.rows.push(row);
        number
    }

    /// Up to `most` rows outside the LP that `values` violates by over `least`, deepest first.
    pub fn violated(&mut self, values: &[f64], least: f64, most: usize) -> Vec<usize> {
        self.shortfall.clone_from(&self.rhs);
        let shortfall = &mut self.shortfall[..];
        for (column, &x) in self
            .columns
            .iter()
            .zip(values)
            .filter(|(_, x)| x.abs() > 1e-9)
        {
            column
                .iter()
                .for_each(|&(row, a)| shortfall[row as usize] -= a * x as f32);
        }
        let found = shortfall
            .iter()
            .enumerate()
            .filter(|&(row, &s)| s > least as f32 && !self.rows[row].in_lp);
        let mut found: Vec<_> = found
            .map(|(row, &s)| (f64::from(s) / self.rows[row].norm, row))
            .collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().take(most).map(|(_, row)| row).collect()
    }

    /// Keeps the `most` cuts that were used last, and drops the entries of `dead` columns.
    /// Returns the new number of each row that stays.
    pub fn shrink(&mut self, most: usize, dead: impl Fn(usize) -> bool) -> Vec<usize> {
        let idle = |row: &PooledRow| !row.permanent && !row.in_lp;
        let mut times: Vec<_> = self
            .rows
            .iter()
            .filter(|row| idle(row))
            .map(|row| row.last_used)
            .collect();
        times.sort_unstable_by(|a, b| b.cmp(a));
        let too_old = times.get(most).copied();
        let old = std::mem::replace(self, Self::new(self.columns.len()));
        let renumber = |mut row: PooledRow| {
            row.terms.retain(|&(column, _)| !dead(column as usize));
            if idle(&row) && Some(row.last_used) <= too_old {
                usize::MAX
            } else {
                self.push(row)
            }
        };
        old.rows.into_iter().map(renumber).collect()
    }
}
