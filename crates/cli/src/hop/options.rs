//! The options that define a hop-constrained problem.

use hopsnd_layered::{LinkCost, Spec};
use hopsnd_network::{Data, Network};

use crate::error::Result;
use crate::input::InputArgs;
use crate::text;

#[derive(clap::Args, Clone, Debug)]
pub struct ProblemOptions {
    /// The number of disjoint paths for each demand
    #[arg(short = 'K', long, value_name = "K", default_value_t = Spec::default().paths, allow_negative_numbers = true, help_heading = "Problem")]
    paths: usize,
    /// The most links on a path
    #[arg(short = 'L', long, value_name = "L", default_value_t = Spec::default().hops, allow_negative_numbers = true, help_heading = "Problem")]
    hops: usize,
    #[command(flatten)]
    variant: Variant,
}

// All but K and L.
#[derive(clap::Args, Clone, Debug)]
pub struct Variant {
    /// Make the paths share no inner node, as well as no link
    #[arg(long, help_heading = "Problem")]
    pub node_disjoint: bool,
    /// Price a link by the file (setup cost plus cheapest module), by its length, or at 1
    #[arg(
        long,
        value_name = "HOW",
        default_value = "file",
        help_heading = "Problem"
    )]
    pub link_cost: Pricing,
    /// Use L alone, also where a demand has a smaller limit of its own
    #[arg(long, help_heading = "Problem")]
    pub ignore_demand_hops: bool,
    /// Keep only the cheapest link between two nodes
    #[arg(long, help_heading = "Problem")]
    pub merge_parallel: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    File,
    Length,
    Unit,
}

#[derive(clap::Args)]
pub struct ExportOptions {
    #[command(flatten)]
    pub problem: ProblemOptions,
    /// Make the flows whole; continuous flows can give a cheaper, invalid design when L >= 4
    #[arg(long, help_heading = "Problem")]
    pub integer_flows: bool,
}

impl Variant {
    /// The problem with these options, K and L.
    pub fn spec(&self, paths: usize, hops: usize) -> Spec {
        let mut spec = Spec::new(paths, hops);
        spec.link_cost = match self.link_cost {
            Pricing::File => LinkCost::File,
            Pricing::Length => LinkCost::Length,
            Pricing::Unit => LinkCost::Unit,
        };
        spec.ignore_demand_hops = self.ignore_demand_hops;
        spec.merge_parallel = self.merge_parallel;
        spec.node_disjoint = self.node_disjoint;
        spec
    }
}

impl ProblemOptions {
    /// Reads the network, and says what the problem makes of it that the user may not expect.
    pub fn load(&self, input: &InputArgs) -> Result<(Network, Spec)> {
        let spec = self.variant.spec(self.paths, self.hops);
        spec.validate()?;
        let network = input.load_priced(spec.link_cost == LinkCost::File)?;
        if spec.link_cost == LinkCost::Length
            && let Some(note) = network.length_note()
        {
            log::info!("{note}");
        }
        if let Some(note) = network.ignored_note(&unused_data(&spec)) {
            log::info!("{note}");
        }
        warn_of_parallel_links(&network, &spec);
        Ok((network, spec))
    }
}

/// The data in a file that this problem makes no use of.
pub fn unused_data(spec: &Spec) -> Vec<Data> {
    let mut unused = vec![
        Data::InstalledCapacity,
        Data::InstalledCosts,
        Data::RoutingCosts,
        Data::DemandValues,
        Data::AdmissiblePaths,
    ];
    if spec.link_cost != LinkCost::File {
        unused.extend([Data::SetupCosts, Data::ModuleCosts]);
    }
    if spec.ignore_demand_hops {
        unused.push(Data::HopLimits);
    }
    unused
}

fn warn_of_parallel_links(network: &Network, spec: &Spec) {
    if spec.merge_parallel {
        return;
    }
    let groups = network.parallel_links();
    if let Some(first) = groups.first() {
        log::warn!(
            "parallel links join {} of nodes (such as {} and {}), so two paths may share a span; \
             --merge-parallel keeps one link for each",
            text::count(groups.len(), "pair"),
            network.link(first[0]).name,
            network.link(first[1]).name,
        );
    }
}
