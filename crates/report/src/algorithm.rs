//! The names of the algorithms of Botton et al., and the commands that they stand for.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How deep in the search tree fractional points are separated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Depth {
    /// Down to this depth. At 0, only integer points are separated.
    To(u32),
    /// At every node.
    All,
}

impl FromStr for Depth {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "all" => Ok(Self::All),
            "int" => Ok(Self::To(0)),
            _ => text.parse().map(Self::To).map_err(|_| {
                Error::Invalid(format!("a depth is a whole number or `all`, not `{text}`"))
            }),
        }
    }
}

impl fmt::Display for Depth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::To(depth) => depth.fmt(f),
            Self::All => f.write_str("all"),
        }
    }
}

/// In the order of the paper's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Method {
    Layered,
    LayeredRelaxed,
    CuttingPlane,
    CuttingPlaneLpFirst,
    BranchAndCut {
        heuristic: bool,
        depth: Option<Depth>,
    },
    Heuristic,
}

/// An algorithm for the hop-constrained problem, by its name in the paper: `bc-5`, `bc-int`,
/// `bc-all`, `bc-5-heur`, `cp`, `cp-i`, `layered`, `layered-r` or `heuristic`.
///
/// `bc` is the solver's default setting, and a name that ends in `-plain` runs with `--plain`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Algorithm {
    plain: bool,
    method: Method,
}

impl Algorithm {
    /// Branch-and-cut at this depth, started from the heuristic's design or not.
    pub fn branch_and_cut(depth: Depth, heuristic: bool) -> Self {
        let method = Method::BranchAndCut {
            heuristic,
            depth: Some(depth),
        };
        Self {
            plain: false,
            method,
        }
    }

    /// The `hopsnd` command and options that run the algorithm, with `--plain` if its name or the
    /// caller asks for that.
    pub fn arguments(&self, plain: bool) -> Vec<String> {
        let mut words = match self.method {
            Method::Layered => "layered".to_owned(),
            Method::LayeredRelaxed => "layered --relax-flows".to_owned(),
            Method::CuttingPlane => "cp".to_owned(),
            Method::CuttingPlaneLpFirst => "cp --lp-first".to_owned(),
            Method::Heuristic => "heur".to_owned(),
            Method::BranchAndCut { heuristic, depth } => {
                let depth = depth.map_or(String::new(), |depth| format!(" --depth {depth}"));
                format!("bc{depth}{}", if heuristic { " --heur" } else { "" })
            }
        };
        if self.plain || plain {
            words.push_str(" --plain");
        }
        words.split(' ').map(str::to_owned).collect()
    }

    /// For branch-and-cut at a stated depth: the name of its family, such as `bc-n-heur`, and the
    /// depth.
    pub(crate) fn family(name: &str) -> Option<(String, Depth)> {
        let algorithm: Self = name.parse().ok()?;
        let Method::BranchAndCut { heuristic, depth } = algorithm.method else {
            return None;
        };
        let heuristic = if heuristic { "-heur" } else { "" };
        let plain = if algorithm.plain { "-plain" } else { "" };
        Some((format!("bc-n{heuristic}{plain}"), depth?))
    }

    /// Whether runs of this name search for a proof. Names from other tools are taken to.
    pub(crate) fn is_exact(name: &str) -> bool {
        !name
            .parse()
            .is_ok_and(|algorithm: Self| algorithm.method == Method::Heuristic)
    }

    /// Sorts names as the paper does, with those from other tools last.
    pub(crate) fn sort(names: &mut [&str]) {
        names.sort_by_cached_key(|name| name.parse::<Self>().map_err(|_| name.to_string()));
    }
}

fn without<'a>(name: &'a str, suffix: &str) -> (&'a str, bool) {
    name.strip_suffix(suffix)
        .map_or((name, false), |rest| (rest, true))
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown = || {
            Error::Invalid(format!(
                "unknown algorithm `{name}`; the names are bc, bc-N, bc-int, bc-all, bc-N-heur, \
                 cp, cp-i, layered, layered-r and heuristic, with a depth for N"
            ))
        };
        let (rest, plain) = without(name, "-plain");
        let method = match rest {
            "layered" => Method::Layered,
            "layered-r" => Method::LayeredRelaxed,
            "cp" => Method::CuttingPlane,
            "cp-i" => Method::CuttingPlaneLpFirst,
            "heuristic" | "heur" => Method::Heuristic,
            _ => {
                let (rest, heuristic) = without(rest, "-heur");
                let depth = match rest.strip_prefix("bc-") {
                    Some(depth) => Some(depth.parse().map_err(|_| unknown())?),
                    None if rest == "bc" => None,
                    None => return Err(unknown()),
                };
                Method::BranchAndCut { heuristic, depth }
            }
        };
        Ok(Self { plain, method })
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.method {
            Method::Layered => f.write_str("layered")?,
            Method::LayeredRelaxed => f.write_str("layered-r")?,
            Method::CuttingPlane => f.write_str("cp")?,
            Method::CuttingPlaneLpFirst => f.write_str("cp-i")?,
            Method::Heuristic => f.write_str("heuristic")?,
            Method::BranchAndCut { heuristic, depth } => {
                match depth {
                    None => f.write_str("bc")?,
                    Some(Depth::To(0)) => f.write_str("bc-int")?,
                    Some(depth) => write!(f, "bc-{depth}")?,
                }
                if heuristic {
                    f.write_str("-heur")?;
                }
            }
        }
        f.write_str(if self.plain { "-plain" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stand_for_their_commands() {
        for (name, command) in [
            ("bc", "bc"),
            ("bc-int", "bc --depth 0"),
            ("bc-all", "bc --depth all"),
            ("bc-12-heur", "bc --depth 12 --heur"),
            ("bc-5-heur-plain", "bc --depth 5 --heur --plain"),
            ("cp", "cp"),
            ("cp-i", "cp --lp-first"),
            ("layered", "layered"),
            ("layered-r", "layered --relax-flows"),
            ("heuristic", "heur"),
        ] {
            let algorithm: Algorithm = name.parse().unwrap();
            assert_eq!(algorithm.to_string(), name);
            assert_eq!(algorithm.arguments(false).join(" "), command);
        }
        assert_eq!("bc-0".parse::<Algorithm>().unwrap().to_string(), "bc-int");
        for name in ["", "bc-", "bc-n", "bc--1", "cp-heur", "simplex"] {
            assert!(name.parse::<Algorithm>().is_err(), "{name}");
        }
    }

    #[test]
    fn depths_sort_as_numbers() {
        let mut names = [
            "other",
            "bc-all",
            "bc-10",
            "heuristic",
            "bc-2",
            "bc-int",
            "layered",
        ];
        Algorithm::sort(&mut names);
        assert_eq!(
            names,
            [
                "layered",
                "bc-int",
                "bc-2",
                "bc-10",
                "bc-all",
                "heuristic",
                "other"
            ]
        );
    }
}
