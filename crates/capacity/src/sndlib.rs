//! SNDlib's models as requirements.

use hopsnd_network::{Model, ReadError};

use crate::{Protection, Requirements, Routing};

impl Requirements {
    /// Adds what a model of SNDlib asks for, with SNDlib's objective. A model that is not solved here is
    /// refused, and so is one that contradicts what is asked already.
    pub fn apply(&mut self, model: &Model) -> Result<(), ReadError> {
        if let hardware @ "NODE_HARDWARE" = model.value("NODE_MODEL") {
            let cause = format!("NODE_MODEL = {hardware} is not supported");
            return Err(
                (model.error("NODE_MODEL", cause)).with_hint("hopsnd solves NO_NODE_HARDWARE")
            );
        }
        let routing = match model.value("ROUTING_MODEL") {
            "CONTINUOUS" => Routing::Split,
            "INTEGER" => Routing::Integer,
            "SINGLE_PATH" => Routing::Single,
            other => {
                let cause = format!("ROUTING_MODEL = {other} is not supported");
                let hint =
                    "hopsnd solves CONTINUOUS, INTEGER and SINGLE_PATH; see also --routing ecmp";
                return Err(model.error("ROUTING_MODEL", cause).with_hint(hint));
            }
        };
        let survivability = model.value("SURVIVABILITY_MODEL");
        let protection = match survivability {
            "SHARED_PATH_PROTECTION" => Some(Protection::Shared),
            "ONE_PLUS_ONE_PROTECTION" => Some(Protection::OnePlusOne),
            _ => None,
        };
        if protection == Some(Protection::OnePlusOne) && routing != Routing::Single {
            let cause = format!("{survivability} needs ROUTING_MODEL = SINGLE_PATH");
            return Err(model.error("SURVIVABILITY_MODEL", cause));
        }
        let (links, capacities) = (
            model.value("LINK_MODEL"),
            model.value("LINK_CAPACITY_MODEL"),
        );
        if model.value("DEMAND_MODEL") == "UNDIRECTED" && links != "UNDIRECTED" {
            let cause =
                format!("undirected demands need undirected links, not LINK_MODEL = {links}");
            return Err(model.error("DEMAND_MODEL", cause));
        }
        let is_modular =
            ["MODULAR_LINK_CAPACITIES", "SINGLE_MODULAR_CAPACITIES"].contains(&capacities);
        for (option, is_contradicted, attribute) in [
            (
                "--directed",
                self.directed && links != "DIRECTED",
                "LINK_MODEL",
            ),
            (
                "--bidirected",
                self.bidirected && links != "BIDIRECTED",
                "LINK_MODEL",
            ),
            (
                "--modular",
                self.modular && !is_modular,
                "LINK_CAPACITY_MODEL",
            ),
            // Continuous routing and free rerouting ask nothing, so an option may add to them.
            (
                "--routing",
                routing != Routing::Split && self.routing.is_some_and(|asked| asked != routing),
                "ROUTING_MODEL",
            ),
            (
                "--protection",
                protection.is_some() && self.protection.is_some() && self.protection != protection,
                "SURVIVABILITY_MODEL",
            ),
        ] {
            if is_contradicted {
                let cause = format!(
                    "{attribute} = {} contradicts {option}",
                    model.value(attribute)
                );
                return Err(model.error(attribute, cause));
            }
        }
        (self.directed, self.bidirected) = (links == "DIRECTED", links == "BIDIRECTED");
        (self.modular, self.linear) = (is_modular, capacities == "LINEAR_LINK_CAPACITIES");
        self.smallest_module = capacities == "SINGLE_MODULAR_CAPACITIES";
        (self.routing_costs, self.installed_costs) = (true, true);
        self.ignore_setup_costs = model.value("FIXED_CHARGE_MODEL") == "NO";
        self.demand_hops |= model.value("HOP_LIMIT_MODEL") == "INDIVIDUAL_HOP_LIMITS";
        self.admissible_paths |= model.value("ADMISSIBLE_PATH_MODEL") == "EXPLICIT_LIST";
        if routing != Routing::Split {
            self.routing = Some(routing);
        }
        self.protection = self.protection.or(protection);
        self.fail_each_link |=
            survivability != "NO_SURVIVABILITY" && protection != Some(Protection::OnePlusOne);
        Ok(())
    }
}
