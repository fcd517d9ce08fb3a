//! Writes a master as an LP or MPS file, for other solvers.

use std::io::{self, Write};

use crate::{Master, Row, Var};

/// Labels are cut to this length, which keeps names within every reader's limit.
const LABEL_LENGTH: usize = 60;
const TERMS_PER_LINE: usize = 4;

/// One side of a row. Ranges are written as two, as not all readers agree on them.
struct Constraint<'a> {
    name: String,
    terms: &'a [(Var, f64)],
    sense: Sense,
    side: f64,
}

#[derive(Clone, Copy)]
enum Sense {
    AtLeast,
    AtMost,
    Equal,
}

impl Master {
    /// Writes the model in CPLEX's LP format.
    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.names()?;
        let write_terms = |out: &mut dyn Write, terms: &[(Var, f64)]| {
            if let ([], Some(first)) = (terms, names.first()) {
                write!(out, " 0 {first}")?;
            }
            for (place, &(var, a)) in terms.iter().enumerate() {
                let gap = if place > 0 && place % TERMS_PER_LINE == 0 {
                    "\n "
                } else {
                    ""
                };
                write!(out, "{gap} {} {} {}", sign(a), a.abs(), names[var.index()])?;
            }
            io::Result::Ok(())
        };
        write!(out, "Minimize\n cost:")?;
        let costs = self
            .variables()
            .iter()
            .enumerate()
            .map(|(j, v)| (Var::new(j), v.cost));
        write_terms(out, &costs.collect::<Vec<_>>())?;
        if self.offset() != 0.0 {
            write!(out, " {} {}", sign(self.offset()), self.offset().abs())?;
        }
        writeln!(out, "\nSubject To")?;
        for constraint in self.constraints() {
            write!(out, " {}:", constraint.name)?;
            write_terms(out, constraint.terms)?;
            writeln!(
                out,
                " {} {}",
                [">=", "<=", "="][constraint.sense as usize],
                constraint.side
            )?;
        }
        writeln!(out, "Bounds")?;
        for (variable, name) in self.variables().iter().zip(&names) {
            writeln!(out, " {} <= {name} <= {:+}", variable.lower, variable.upper)?;
        }
        writeln!(out, "General")?;
        for (_, name) in self
            .variables()
            .iter()
            .zip(&names)
            .filter(|(v, _)| v.integer)
        {
            writeln!(out, " {name}")?;
        }
        writeln!(out, "End")
    }

    /// Writes the model in free MPS format.
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.names()?;
        let constraints: Vec<_> = self.constraints().collect();
        let mut columns = vec![Vec::new(); names.len()];
        writeln!(out, "NAME hopsnd\nROWS\n N  cost")?;
        for constraint in &constraints {
            writeln!(
                out,
                " {}  {}",
                ['G', 'L', 'E'][constraint.sense as usize],
                constraint.name
            )?;
            for &(var, a) in constraint.terms {
                columns[var.index()].push((constraint.name.as_str(), a));
            }
        }
        // Fields are padded past the columns of fixed MPS, which some readers try first.
        let entry =
            |out: &mut dyn Write, column: &str, row: &str, value: &dyn std::fmt::Display| {
                writeln!(out, "    {column:<8}  {row:<8}  {value}")
            };
        writeln!(out, "COLUMNS")?;
        let mut in_integers = false;
        for ((variable, name), column) in self.variables().iter().zip(&names).zip(&columns) {
            if variable.integer != in_integers {
                in_integers = variable.integer;
                let marker = if in_integers { "'INTORG'" } else { "'INTEND'" };
                entry(out, "MARKER", "'MARKER'", &marker)?;
            }
            entry(out, name, "cost", &variable.cost)?;
            for (row, a) in column {
                entry(out, name, row, a)?;
            }
        }
        if in_integers {
            entry(out, "MARKER", "'MARKER'", &"'INTEND'")?;
        }
        writeln!(out, "RHS")?;
        if self.offset() != 0.0 {
            entry(out, "RHS", "cost", &-self.offset())?;
        }
        for constraint in constraints.iter().filter(|c| c.side != 0.0) {
            entry(out, "RHS", &constraint.name, &constraint.side)?;
        }
        writeln!(out, "BOUNDS")?;
        for (variable, name) in self.variables().iter().zip(&names) {
            for (finite, open, bound) in
                [("LO", "MI", variable.lower), ("UP", "PL", variable.upper)]
            {
                if bound.is_finite() {
                    writeln!(out, " {finite} BOUND     {name:<8}  {bound}")?;
                } else {
                    writeln!(out, " {open} BOUND     {name}")?;
                }
            }
        }
        writeln!(out, "ENDATA")
    }

    /// Names of letters, digits and `_` only. The leading number keeps them unique, and keeps a
    /// user's label from being read as a keyword or a number.
    fn names(&self) -> io::Result<Vec<String>> {
        if !self.quadratic_rows.is_empty() {
            return Err(io::Error::other("a model file cannot hold quadratic rows"));
        }
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let names = self
            .variables()
            .iter()
            .enumerate()
            .map(|(j, variable)| match &variable.name {
                Some(label) => {
                    format!(
                        "x{j}_{}",
                        label
                            .chars()
                            .take(LABEL_LENGTH)
                            .map(safe)
                            .collect::<String>()
                    )
                }
                None => format!("x{j}"),
            });
        Ok(names.collect())
    }

    fn constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.rows().iter().enumerate().flat_map(
            |(
                i,
                Row {
                    terms,
                    lower,
                    upper,
                },
            )| {
                let sides = if lower == upper {
                    vec![(format!("r{i}"), Sense::Equal, *lower)]
                } else {
                    vec![
                        (format!("r{i}_lo"), Sense::AtLeast, *lower),
                        (format!("r{i}_up"), Sense::AtMost, *upper),
                    ]
                };
                let finite = sides.into_iter().filter(|(_, _, side)| side.is_finite());
                finite.map(move |(name, sense, side)| Constraint {
                    name,
                    terms,
                    sense,
                    side,
                })
            },
        )
    }
}

fn sign(value: f64) -> char {
    if value < 0.0 { '-' } else { '+' }
}
