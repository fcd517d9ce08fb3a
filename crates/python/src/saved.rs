//! A result with its network, and the questions that it answers.

use std::path::PathBuf;
use std::sync::Arc;

use hopsnd::command::Request;
use hopsnd::network::DesignFormat;
use hopsnd::report::SolveResult;
use hopsnd::{Error, Inquiry, StoredResult};
use pyo3::prelude::*;

use crate::call::{Call, exception, wrong_command};
use crate::{logger, task};

/// A result, to verify or to draw.
#[pyclass(frozen, module = "hopsnd._native")]
pub struct Saved(Arc<hopsnd::Saved>);

impl Saved {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&hopsnd::Saved) -> hopsnd::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let saved = Arc::clone(&self.0);
        task::run(py, move || question(&saved))
    }
}

#[pymethods]
impl Saved {
    /// Reads the network of an `info` command for the result in `text`, which messages call `name`.
    #[new]
    fn new(py: Python<'_>, call: Call, name: String, text: String, quiet: bool) -> PyResult<Self> {
        let Request::Read(reading) = call.parse(py)? else {
            return Err(wrong_command());
        };
        task::run(py, move || {
            quiet.then(logger::mute);
            let saved = reading.saved(StoredResult::parse(name, text)?)?;
            Ok(Self(Arc::new(saved)))
        })
    }

    /// The names of the nodes, each with its position.
    fn nodes(&self) -> Vec<(&str, Option<(f64, f64)>)> {
        let nodes = self.0.network().nodes().iter();
        nodes.map(|node| (&*node.name, node.position)).collect()
    }

    /// The names of the demands, each with those of its ends.
    fn demands(&self) -> Vec<(&str, &str, &str)> {
        let network = self.0.network();
        let name = |node| &*network.node(node).name;
        let demands = network.demands().iter();
        demands
            .map(|demand| (&*demand.name, name(demand.source), name(demand.target)))
            .collect()
    }

    fn verify(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, hopsnd::Saved::verify)
    }

    /// The picture, or with `as_page` the page. `units` are those of cost, traffic and length.
    fn draw(
        &self,
        py: Python<'_>,
        as_page: bool,
        title: String,
        shown: (Option<String>, Option<String>),
        units: [Option<String>; 3],
        time_limit: Option<f64>,
    ) -> PyResult<String> {
        let mut inquiry = Inquiry::default();
        let time = time_limit.map(|time| hopsnd::command::seconds(&time.to_string()));
        let refusal = |cause| exception(Error::input(format!("time_limit: {cause}")));
        inquiry.limits.time = time.transpose().map_err(refusal)?;
        let (saved, (demand, scenario)) = (Arc::clone(&self.0), shown);
        task::run_interruptible(py, inquiry.limits.interrupt.clone(), move || {
            let assessment = saved.within(inquiry);
            let [cost, traffic, length] = units.each_ref().map(Option::as_deref);
            let mut drawing = (assessment.drawing()?.title(&title).cost_unit(cost))
                .traffic_unit(traffic)
                .length_unit(length);
            if let Some(name) = &demand {
                drawing = drawing.demand(name);
            }
            if let Some(name) = &scenario {
                drawing = drawing.scenario(name);
            }
            let text = if as_page {
                drawing.to_html()
            } else {
                drawing.to_svg()
            };
            text.map_err(Error::input)
        })
    }

    fn history(&self, py: Python<'_>, title: String) -> PyResult<String> {
        self.ask(py, move |saved| {
            let result: SolveResult = saved.result().fields()?;
            result.titled_history_svg(&title).map_err(Error::input)
        })
    }

    /// The design in the format that has this ending.
    fn convert(&self, py: Python<'_>, ending: &str) -> PyResult<String> {
        let formats = hopsnd::command::DESIGN_FORMATS.iter();
        let found = formats.clone().find(|format| format.0 == ending);
        let format: DesignFormat = found.map(|format| format.1).ok_or_else(|| {
            let endings = Vec::from_iter(formats.map(|format| format.0)).join(", ");
            exception(Error::input(format!(
                "a result's file ends in json, html, svg, {endings}, not in `{ending}`"
            )))
        })?;
        self.ask(py, move |saved| saved.convert(format))
    }
}

/// The text of a result's file.
#[pyfunction]
pub fn read_result(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    task::run(py, || Ok(StoredResult::read(path)?.into_text()))
}

/// Runs a `failures` command on the result in `text`. Returns its JSON and its table.
#[pyfunction]
pub fn failures(
    py: Python<'_>,
    call: Call,
    name: String,
    text: String,
) -> PyResult<(String, String)> {
    let Request::Failures(interrupt, report) = call.parse(py)? else {
        return Err(wrong_command());
    };
    task::run_interruptible(py, interrupt, move || {
        logger::mute();
        let report = report(StoredResult::parse(name, text)?)?;
        let json = serde_json::to_string(&report).map_err(Error::failure)?;
        Ok((json, report.to_string()))
    })
}

/// Runs a `verify` command on a solution in SNDlib's format. Returns its cost.
#[pyfunction]
pub fn verify_solution(py: Python<'_>, call: Call) -> PyResult<f64> {
    let Request::Verify(check) = call.parse(py)? else {
        return Err(wrong_command());
    };
    task::run(py, check)
}
