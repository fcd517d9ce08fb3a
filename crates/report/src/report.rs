//! All exhibits of a study, and the page that shows them.

use std::collections::BTreeSet;

use crate::comparison::Comparison;
use crate::exhibit::{self, Classes};
use crate::text::{amount, count, xml};
use crate::{Error, Figure, Status, Study, Table};

/// The page lists this many failed runs; the run table has them all.
const LISTED_FAILURES: usize = 20;

/// The tables and figures that a study's runs allow.
#[derive(Clone, Debug)]
pub struct Report {
    tables: Vec<Table>,
    figures: Vec<Figure>,
    facts: Vec<(&'static str, String)>,
    summary: String,
    verdict: Option<String>,
    caveats: Vec<String>,
    conflicts: Vec<String>,
    failures: Vec<String>,
    /// What the study would need for the exhibits that are missing.
    wants: Vec<&'static str>,
}

impl Report {
    /// Compares the named algorithms, or all if `algorithms` is empty, on the cases that each of
    /// them ran. The depth plot, the LP gaps and the heuristic's table always use the whole study.
    pub fn new(study: &Study, algorithms: &[&str]) -> Result<Self, Error> {
        let mut names = study.algorithms();
        if names.is_empty() {
            return Err(Error::Invalid("there are no runs to report on".to_owned()));
        }
        if let Some(name) = algorithms.iter().find(|name| !names.contains(name)) {
            let known = names.join(", ");
            return Err(Error::Invalid(format!(
                "there are no runs of `{name}`, only of {known}"
            )));
        }
        names.retain(|name| algorithms.is_empty() || algorithms.contains(name));
        let comparison = Comparison::new(study, &names);
        let classes = Classes::new(study);

        let (depth, profile) = (exhibit::depth(study)?, exhibit::profile(&comparison)?);
        let (lp_gap, heuristic) = (exhibit::lp_gap(study), exhibit::heuristic(study, &classes));
        let wants = [
            (
                depth.is_none(),
                "Time against depth needs branch-and-cut at two or more depths on the same cases.",
            ),
            (
                profile.is_none(),
                "The performance profile needs two or more exact algorithms on the same cases.",
            ),
            (
                lp_gap.is_none(),
                "The LP gap needs runs with an LP bound, such as those of heuristic, and a proven optimum.",
            ),
            (
                heuristic.is_none(),
                "The quality of the heuristic needs runs of heuristic and a proven optimum.",
            ),
        ];
        let tables = [
            Some(exhibit::summary(&comparison)),
            lp_gap,
            exhibit::unsolved(&comparison, &classes),
            exhibit::times(&comparison, &classes),
            heuristic,
            exhibit::iterations(&comparison, &classes),
            exhibit::cuts(&comparison, &classes),
            exhibit::nodes(&comparison, &classes),
            exhibit::separation(&comparison, &classes),
        ];
        let failed = study.runs().filter(|run| run.status == Status::Failed);
        Ok(Self {
            tables: tables.into_iter().flatten().collect(),
            figures: depth.into_iter().chain(profile).collect(),
            facts: facts(study),
            summary: exhibit::summary_text(&comparison),
            verdict: comparison.verdict(),
            caveats: study
                .warnings()
                .iter()
                .cloned()
                .chain(comparison.caveat())
                .collect(),
            conflicts: study.conflicts().iter().map(ToString::to_string).collect(),
            failures: failed
                .map(|run| format!("{}: {}", run.key, run.message))
                .collect(),
            wants: wants
                .into_iter()
                .filter(|want| want.0)
                .map(|want| want.1)
                .collect(),
        })
    }

    /// Like [`Study::summary`], for the algorithms that the report compares.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The tables, the summary first.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The plots.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// One HTML page that holds everything, with no script and no link to another file.
    pub fn to_html(&self, title: &str) -> String {
        let title = xml(title);
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<dl>\n",
            include_str!("report.css")
        );
        for (name, value) in &self.facts {
            page += &format!("<div><dt>{name}</dt><dd>{}</dd></div>\n", xml(value));
        }
        page += "</dl>\n";
        page += &list(
            "alarm",
            "The runs disagree, so some are wrong",
            &self.conflicts,
        );
        page += &list("caveat", "Incomplete runs", &self.caveats);
        if let Some(verdict) = self.verdict.as_ref().filter(|_| self.conflicts.is_empty()) {
            page += &format!("<p class=\"verdict\">{}</p>\n", xml(verdict));
        }

        let mut tables = (self.tables.iter().zip(1..)).map(|(table, n)| {
            section(
                table.name,
                &format!("Table {n}"),
                table.title,
                &table.note,
                &table.to_html(),
            )
        });
        let figures = (self.figures.iter().zip(1..)).map(|(figure, n)| {
            section(
                figure.name,
                &format!("Figure {n}"),
                figure.title,
                &figure.note,
                figure.svg(),
            )
        });
        page.extend(tables.next().into_iter().chain(figures).chain(tables));

        let mut failures: Vec<_> = self
            .failures
            .iter()
            .take(LISTED_FAILURES)
            .cloned()
            .collect();
        if self.failures.len() > LISTED_FAILURES {
            failures.push(format!(
                "and {} more",
                self.failures.len() - LISTED_FAILURES
            ));
        }
        page += &list("aside", "Failed runs", &failures);
        page += &list("aside", "Not shown", &self.wants);
        page + "<footer>Made by hopsnd. The exhibits follow section 5 of Botton, Fortz, Gouveia and \
                Poss, <cite>Benders decomposition for the hop-constrained survivable network design \
                problem</cite>.</footer>\n</body>\n</html>\n"
    }
}

fn section(id: &str, label: &str, title: &str, note: &str, body: &str) -> String {
    format!(
        "<section id=\"{id}\">\n<h2><span>{label}</span> {}</h2>\n<div class=\"exhibit\">\n{body}\n</div>\n\
         <p class=\"note\">{}</p>\n</section>\n",
        xml(title),
        xml(note)
    )
}

fn list(class: &str, title: &str, items: &[impl AsRef<str>]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let items: String = items
        .iter()
        .map(|item| format!("<li>{}</li>\n", xml(item.as_ref())))
        .collect();
    format!("<section class=\"{class}\">\n<h2>{title}</h2>\n<ul>\n{items}</ul>\n</section>\n")
}

/// What was run, and how.
fn facts(study: &Study) -> Vec<(&'static str, String)> {
    let values = |field: fn(&crate::RunKey) -> u64| {
        let values: BTreeSet<_> = study.runs().map(|run| field(&run.key)).collect();
        values
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let cases = study.cases();
    let instances: BTreeSet<_> = cases.keys().map(|case| case.0).collect();
    let infeasible = cases
        .values()
        .filter(|runs| runs.iter().any(|run| run.status == Status::Infeasible));
    let infeasible = match infeasible.count() {
        0 => String::new(),
        n => format!(", {n} infeasible"),
    };
    let mut facts = vec![
        ("Runs", amount(study.runs().len() as f64)),
        (
            "Cases",
            format!(
                "{} on {}{infeasible}",
                amount(cases.len() as f64),
                count(instances.len(), "instance")
            ),
        ),
        ("Paths K", values(|key| key.paths.into())),
        ("Hops L", values(|key| key.hops.into())),
        ("Seeds", values(|key| key.seed)),
    ];
    if let Some(settings) = study.settings() {
        let limit = |limit: Option<f64>, unit| {
            limit
                .map(|x| format!("{} {unit}", amount(x)))
                .unwrap_or_default()
        };
        facts.extend([
            ("Time limit", limit(settings.time_limit, "s")),
            ("Memory limit", limit(settings.memory_limit, "MB")),
            ("Options", settings.options.clone()),
            ("Solver", settings.solver.clone()),
        ]);
    }
    facts.retain(|fact| !fact.1.is_empty());
    facts
}
