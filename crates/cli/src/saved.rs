//! A stored result of any problem, with its network.

use std::sync::OnceLock;

use hopsnd_capacity::OtherRouting;
use hopsnd_design::{Error, FailureReport, Input, Inquiry, Kind, Result, StoredResult};
use hopsnd_network::outage::{Impact, Outage, OutageRecords};
use hopsnd_network::record::LinkRecord;
use hopsnd_network::{DesignFormat, DesignRecords, Network, Scenario};
use hopsnd_report::{Analysis, Drawing, SolveResult};

/// One line for each problem.
const KINDS: &[Kind] = &[
    Kind::of::<crate::Hop>(),
    Kind::of::<crate::Capacity>(),
    Kind::of::<crate::Relay>(),
];

/// A result with the network that it was solved on, to verify, to question or to draw.
#[derive(Debug)]
pub struct Saved {
    kind: Kind,
    network: Network,
    result: StoredResult,
    view: OnceLock<Result<SolveResult>>,
    verdict: OnceLock<Result<f64>>,
}

impl Saved {
    /// Reads the network for a result of one of hopsnd's problems. Input options that are not given
    /// come from the result.
    pub fn new(input: impl Into<Input>, result: StoredResult) -> Result<Self> {
        let Some(&kind) = KINDS.iter().find(|kind| kind.name == result.kind) else {
            let names: Vec<_> = KINDS.iter().map(|kind| kind.name).collect();
            return Err(Error::input(format!(
                "{}: there is no problem {:?}; the problems are {}",
                result.path.display(),
                result.kind,
                names.join(", ")
            )));
        };
        Self::of_kind(kind, input, result)
    }

    /// The same for a problem of your own.
    pub fn of_kind(kind: Kind, input: impl Into<Input>, result: StoredResult) -> Result<Self> {
        let mut network = input.into().load_for(&result)?;
        kind.prepare(&mut network, &result)?;
        Ok(Self {
            kind,
            network,
            result,
            view: OnceLock::new(),
            verdict: OnceLock::new(),
        })
    }

    /// The network as the solve had it.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The result.
    pub fn result(&self) -> &StoredResult {
        &self.result
    }

    /// Checks the design, and what the result claims of it, with no solver. Returns the design's cost.
    pub fn verify(&self) -> Result<f64> {
        let (name, status) = (self.result.path.display(), self.result.status);
        if !self.result.has_design() {
            let cause = format!("{name} holds no design to check: its status is {status}");
            return Err(Error::failure(cause));
        }
        let verify = || self.kind.verify(&self.network, &self.result);
        let checked = self.verdict.get_or_init(verify).clone();
        checked.map_err(|error| {
            if error.is_input() {
                error
            } else {
                Error::failure(format!("{name} is rejected: {error}"))
            }
        })
    }

    /// What the failure of each built link, each node and each of the problem's risk groups or scenarios
    /// takes down, and each of `extra`. Only a design that [`verify`](Self::verify) accepts is assessed.
    pub fn failures(&self, extra: &[Scenario]) -> Result<FailureReport> {
        self.within(Inquiry::default()).failures(extra)
    }

    /// The questions about failures, with a time limit, a way to stop them, or word of their progress.
    ///
    /// ```
    /// # use hopsnd::{Inquiry, Result, Saved};
    /// # fn ask(saved: &Saved) -> Result<()> {
    /// let mut inquiry = Inquiry::default().on_progress(|done, all| eprintln!("{done} of {all}"));
    /// inquiry.limits.time = Some(std::time::Duration::from_secs(5));
    /// let report = saved.within(inquiry).failures(&[])?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn within(&self, inquiry: Inquiry) -> Assessment<'_> {
        Assessment {
            saved: self,
            inquiry,
            routing: None,
        }
    }

    /// The design as a file for another program. Only one that [`verify`](Self::verify) accepts is written.
    pub fn convert(&self, format: DesignFormat) -> Result<String> {
        self.verify()?;
        let records: DesignRecords = self.result.fields()?;
        let text = records.write(&self.network, format).map_err(Error::input)?;
        if let Some(warning) = records.warning(&self.network, format) {
            log::warn!("{warning}");
        }
        if let [first, rest @ ..] = &records.left_out(format)[..] {
            let more = (!rest.is_empty()).then(|| format!(" and {} more", rest.len()));
            log::warn!(
                "SNDlib's format knows only the loss of one link, so the flows of scenario `{first}`{} are left out",
                more.unwrap_or_default()
            );
        }
        Ok(text)
    }

    /// A drawing of the design. Its captions repeat what the result claims, checked or not.
    pub fn drawing(&self) -> Result<Drawing<'_>> {
        let view = self.view.get_or_init(|| self.result.fields());
        let view = view.as_ref().map_err(Error::clone)?;
        Ok(Drawing::new(&self.network, view).analysis(self))
    }

    /// One HTML page with the map, the costs and the failures. If [`verify`](Self::verify) rejects the
    /// result, the page says so.
    pub fn page(&self, title: &str) -> Result<String> {
        self.within(Inquiry::default()).page(title)
    }
}

impl Analysis for Saved {
    fn check(&self) -> std::result::Result<(), String> {
        self.verify().map(drop).map_err(|error| error.to_string())
    }

    fn assess(&self, outages: &[Outage]) -> std::result::Result<Vec<Impact>, String> {
        self.within(Inquiry::default()).assess(outages)
    }
}

/// A [`Saved`] result whose failures are assessed within the limits of an [`Inquiry`]. Where a limit
/// comes first, the answers are marked unproven.
#[derive(Debug)]
pub struct Assessment<'a> {
    saved: &'a Saved,
    inquiry: Inquiry,
    routing: Option<OtherRouting>,
}

impl Assessment<'_> {
    /// Tests the capacities of a `capacity` result under another routing than the one that they were made for.
    #[must_use]
    pub fn under(mut self, routing: OtherRouting) -> Self {
        self.routing = Some(routing);
        self
    }

    /// As [`Saved::failures`].
    pub fn failures(&self, extra: &[Scenario]) -> Result<FailureReport> {
        #[derive(serde::Deserialize)]
        struct Fields<'a> {
            problem: OutageRecords,
            #[serde(default)]
            links: Vec<LinkRecord<'a>>,
        }
        self.saved.verify()?;
        let (network, Fields { problem, links }) =
            (&self.saved.network, self.saved.result.fields()?);
        let built = links.iter().map(|link| link.find(network));
        let built = (built.collect::<std::result::Result<Vec<_>, _>>()).map_err(Error::failure)?;
        let mut outages = problem.all(network, &built, extra).map_err(Error::input)?;
        outages.push(Outage::intact());
        let mut impacts = self.impacts(&outages, false)?;
        let intact = impacts.pop().unwrap_or_default();
        let failures = outages.into_iter().zip(impacts).collect();
        Ok(FailureReport::new(network, &intact, failures))
    }

    /// As [`Saved::drawing`].
    pub fn drawing(&self) -> Result<Drawing<'_>> {
        Ok(self.saved.drawing()?.analysis(self))
    }

    /// As [`Saved::page`].
    pub fn page(&self, title: &str) -> Result<String> {
        let page = self.drawing()?.title(title).to_html();
        let name = self.saved.result.path.display();
        page.map_err(|error| Error::input(format!("cannot draw {name}: {error}")))
    }

    fn impacts(&self, outages: &[Outage], with_flows: bool) -> Result<Vec<Impact>> {
        let (saved, inquiry) = (self.saved, &self.inquiry);
        let (network, result) = (&saved.network, &saved.result);
        let impacts = match self.routing {
            Some(routing) => routing.assess(network, result, outages, with_flows, inquiry)?,
            None => (saved.kind).assess_within(network, result, outages, with_flows, inquiry)?,
        };
        let is_open = impacts.iter().any(|impact| impact.is_provisional);
        if is_open && let Some(stop) = inquiry.limits.reached() {
            log::warn!(
                "{stop}, so some answers are marked unproven: less may be lost than they say"
            );
        } else if is_open {
            log::warn!(
                "the least utilisation under some failures that lose nothing is slow to prove, so \
                 they are marked unproven; with --time-limit the proofs go on for that long"
            );
        }
        Ok(impacts)
    }
}

impl Analysis for Assessment<'_> {
    fn check(&self) -> std::result::Result<(), String> {
        self.saved.check()
    }

    fn assess(&self, outages: &[Outage]) -> std::result::Result<Vec<Impact>, String> {
        self.check()?;
        (self.impacts(outages, true)).map_err(|error| error.to_string())
    }
}
