//! What `capacity` can ask of a design, by options and by SNDlib's model files.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, assert_contains, result_in, shared};
use crate::trials::{optimum, solve, trials, warns};

/// A direct link from A to C that is dear to build, and a detour by B that is dear to use.
const DETOUR: &str = "\
NODES ( A B C )
LINKS (
  AB ( A B ) 0 0 1 3 ( 10 2 40 5 )
  BC ( B C ) 10 7 1 2 ( 10 2 40 5 )
  AC ( A C ) 0 0 0 1 ( 10 20 40 60 )
)
DEMANDS (
  There ( A C ) 1 15 UNLIMITED
  Back ( C A ) 2 2 1
)
ADMISSIBLE_PATHS ( There ( P ( AC ) ) )
";

fn detour() -> Sandbox {
    let sandbox = trials();
    sandbox.write("detour.txt", DETOUR);
    sandbox
}

/// Writes a model with these attributes, and solves `DETOUR` under it.
fn under(sandbox: &Sandbox, attributes: &str) -> Value {
    sandbox.write("model.txt", attributes.replace("; ", "\n"));
    solve(sandbox, "capacity detour.txt --model model.txt")
}

#[test]
fn routing_costs_and_full_duplex_links_change_the_optimum() {
    let sandbox = trials();
    let priced = "capacity routing-cost.csv --demands demands-PR.csv";
    let both_ways = "capacity triangle.csv --modular --demands demands-both-ways.csv";
    for (line, options, cost) in [
        (priced, "", 1),
        (priced, "--routing-costs", 30),
        ("capacity triangle.dow --directed", "--routing-costs", 30),
        (both_ways, "", 2),
        (both_ways, "--bidirected", 1),
        (both_ways, "--model bidirected-model.txt", 1),
    ] {
        let line = format!("{line} {options}");
        assert_eq!(optimum(&sandbox, line.trim()), json!(cost), "{line}");
    }
    assert!(warns(&solve(&sandbox, priced), "see --routing-costs"));
}

#[test]
fn every_method_keeps_to_each_requirement() {
    let sandbox = detour();
    for (options, cost) in [
        ("--modular", 11),
        ("--modular --max-utilisation 40%", 17),
        ("--modular -L 1", 41),
        ("--modular --demand-hops", 26),
        ("--modular --routing-costs", 41),
        ("--modular --fail-each-node", 41),
        ("--modular --fail-each-link --bidirected", 52),
        ("--modular --bidirected --routing-costs", 36),
    ] {
        for method in ["bc", "cp --plain", "compact", "bc --bounding lp"] {
            let line = format!("capacity detour.txt {options} --method {method}");
            assert_eq!(optimum(&sandbox, &line), json!(cost), "{line}");
        }
    }
    for (options, cause) in [
        ("--max-utilisation 0", "above 0"),
        ("--max-utilisation 120%", "up to 1"),
        ("-L 0", "0"),
        ("--directed --bidirected", "cannot be used with"),
    ] {
        let line = format!("capacity detour.txt {options}");
        sandbox.refuses(&line).says(cause);
    }
    let too_short = "capacity detour.txt -L 1 --fail-each-link";
    sandbox.run(too_short).exits(3).says("AC fails");
}

#[test]
fn verify_holds_a_result_to_its_requirements() {
    let sandbox = detour();
    let honest = solve(&sandbox, "capacity detour.txt --modular");
    assert_eq!(honest["links"][0]["modules"][0]["count"].as_u64(), Some(2));
    for (field, value) in [
        ("hops", json!(1)),
        ("demand_hops", json!(true)),
        ("admissible_paths", json!(true)),
        ("max_utilisation", json!(0.5)),
        ("routing_costs", json!(true)),
        ("fail_each_node", json!(true)),
    ] {
        let mut claimed = honest.clone();
        claimed["problem"][field] = value;
        sandbox.verify("detour.txt", &claimed).exits(1);
    }
}

#[test]
fn a_model_file_gives_sndlibs_objective() {
    let sandbox = detour();
    // Every design pays 7 for what is installed on BC.
    for (attributes, cost) in [
        ("LINK_MODEL = UNDIRECTED", 47.0),
        ("LINK_MODEL = BIDIRECTED", 39.0),
        ("FIXED_CHARGE_MODEL = YES", 50.0),
        ("LINK_CAPACITY_MODEL = EXPLICIT_LINK_CAPACITIES", 47.0),
        ("LINK_CAPACITY_MODEL = SINGLE_MODULAR_CAPACITIES", 47.0),
        ("LINK_CAPACITY_MODEL = LINEAR_LINK_CAPACITIES", 35.5),
        (
            "LINK_MODEL = BIDIRECTED; ADMISSIBLE_PATH_MODEL = EXPLICIT_LIST",
            47.0,
        ),
        (
            "SURVIVABILITY_MODEL = UNRESTRICTED_FLOW_RECONFIGURATION",
            91.0,
        ),
    ] {
        let result = under(&sandbox, attributes);
        println!("{attributes}");
        assert_close(&result["objective"], cost);
    }
    sandbox.write(
        "model.xml",
        "<model><linkModel>BIDIRECTED</linkModel></model>",
    );
    let line = "capacity detour.txt --model model.xml";
    assert_eq!(optimum(&sandbox, line), json!(39));
}

#[test]
fn a_model_that_is_not_solved_is_refused_by_name_and_line() {
    let sandbox = detour();
    for (line, cause) in [
        (
            "ROUTING_MODEL = OSPF_SINGLE_PATH",
            "OSPF_SINGLE_PATH is not",
        ),
        ("NODE_MODEL = NODE_HARDWARE", "NODE_HARDWARE is not"),
        (
            "SURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION",
            "needs ROUTING_MODEL = SINGLE_PATH",
        ),
        ("DEMAND_MODEL = UNDIRECTED", "need undirected links"),
        ("LINK_MODEL = DIRECTED", "given twice"),
        ("HOP_LIMIT_MODEL = YES", "INDIVIDUAL_HOP_LIMITS"),
        ("HOP_LIMIT_MODLE = IGNORE_HOP_LIMITS", "HOP_LIMIT_MODEL"),
        ("anything else", "expected an attribute"),
    ] {
        sandbox.write("model.txt", format!("LINK_MODEL = BIDIRECTED\n{line}\n"));
        let run = sandbox.refuses("capacity detour.txt --model model.txt");
        run.says("model.txt:2").says(cause);
    }
    let line = "capacity detour.txt --model bidirected-model.txt --directed";
    sandbox.refuses(line).says("contradicts --directed");
    sandbox.write("model.txt", "ROUTING_MODEL = INTEGER");
    let line = "capacity detour.txt --model model.txt --routing ecmp";
    sandbox.refuses(line).says("contradicts --routing");
    let line = "capacity detour.txt --model detour.txt";
    sandbox.refuses(line).says("detour.txt:1");
}

#[test]
fn a_design_is_written_as_an_sndlib_solution() {
    let sandbox = detour();
    let convert = "convert detour.txt --design result.json -o design.sol";
    solve(&sandbox, "capacity detour.txt --modular --fail-each-link");
    assert!(!sandbox.succeeds(convert).stderr.contains("warning"));
    let text = sandbox.read("design.sol");
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "?SNDlib native format; type: solution",
        // What is installed on BC counts as a module.
        "LINK-CONFIGURATIONS ( AB ( 10 2 ) BC ( 10 2 ) AC ( 10 2 ) )",
        // Flows are in the demand's routing unit.
        "ROUTINGS NOS ( There ( 15 ( AC ) ) Back ( 2 ( AC ) ) )",
        "ROUTINGS AC ( There ( 15 ( AB BC ) ) Back ( 2 ( BC AB ) ) )",
    ] {
        assert!(words.contains(part), "{part} is not in {text}");
    }
    solve(&sandbox, "capacity detour.txt --modular --fail-each-node");
    sandbox.succeeds(convert).says("warning");
    solve(&sandbox, "bc triangle.csv --all-pairs");
    let line = "convert triangle.csv --design result.json -o design.sol";
    sandbox.refuses(line).says("capacit");
}

#[test]
fn a_drawing_gives_the_busier_direction_and_the_ceiling() {
    let sandbox = detour();
    let line = "capacity detour.txt --modular --bidirected --max-utilisation 0.75";
    let result = solve(&sandbox, line);
    assert_eq!(result["links"][0]["peak_load"], json!(15));
    let drawn = sandbox.run("draw detour.txt result.json --scenario intact");
    drawn.exits(0).prints("15/20").prints("75%");
}

#[test]
fn a_routing_cost_that_forbids_a_link_leaves_the_proof_exact() {
    let sandbox = Sandbox::new();
    let network = "NODES ( A B C )
        LINKS ( AB ( A B ) 0 0 0.5 0 ( 3 7 16 14 )
                BC ( B C ) 0 0 0.25 0 ( 3 1 16 9 )
                AC ( A C ) 0 0 250000000000 0 ( 16 1 ) )
        DEMANDS ( D ( A C ) 1 5 UNLIMITED )";
    sandbox.write("forbidden.txt", network);
    let result = sandbox.result("capacity forbidden.txt --modular --routing-costs");
    assert_eq!(result["status"], "optimal");
    assert_eq!(result["objective"], 14.0 + 2.0 + 5.0 * 0.75);
}

#[test]
fn linear_capacities_are_proven_beside_a_demand_a_billion_times_smaller() {
    let sandbox = Sandbox::new();
    let network = "NODES ( A B C D )
        LINKS ( AB ( A B ) 0 0 0 0 ( 1000000000 7 )
                BC ( B C ) 0 0 0 0 ( 1000000000 1 )
                AC ( A C ) 0 0 0 0 ( 1000000000 9 )
                CD ( C D ) 0 0 0 0 ( 1000000000 2 ) )
        DEMANDS ( Large ( A C ) 1 1000000000 UNLIMITED  Small ( D B ) 1 1 UNLIMITED )";
    sandbox.write("spread.txt", network);
    sandbox.write(
        "linear.txt",
        "LINK_CAPACITY_MODEL = LINEAR_LINK_CAPACITIES\n",
    );
    let result = sandbox.result("capacity spread.txt --model linear.txt");
    assert_eq!(result["status"], "optimal");
    assert!((result["objective"].as_f64().unwrap() - 8.0).abs() < 1e-7);
}

#[test]
fn a_study_keeps_the_requirements_in_its_table() {
    let sandbox = detour();
    let study = "compare --problem capacity detour.txt --modular -o runs.csv";
    sandbox.succeeds(&format!("{study} -L 1"));
    let table = sandbox.read("runs.csv");
    assert_eq!(table.matches("optimal,41,").count(), 3, "{table}");
    sandbox.refuses(&format!("{study} --bidirected"));
}

#[test]
#[ignore = "needs ../shared"]
fn sndlibs_problems_have_the_optima_of_highs() {
    let table = shared("benchmarks/sndlib-optima.csv");
    let rows = csv::Reader::from_path(table).unwrap().into_deserialize();
    let rows: Vec<(String, String, f64, String)> = rows.map(Result::unwrap).collect();
    let rows = Vec::from_iter(rows.iter().filter(|row| row.3 == "HiGHS"));
    assert!(rows.len() > 10);
    for (file, args, objective, _) in rows {
        // A proof is the benchmark's to time. Any bound must hold, and no design may cost less.
        let line = format!("capacity {file} {args} --time-limit 2");
        let result = result_in(shared(""), &line);
        let [bound, cost] = ["bound", "objective"].map(|field| result[field].as_f64().unwrap());
        let slack = 1e-6 * objective;
        assert!(
            bound <= objective + slack && cost >= objective - slack,
            "{line}"
        );
    }
}

#[test]
fn links_with_no_module_are_named() {
    let sandbox = trials();
    let lack = "links QR and PR have no module or installed capacity";
    let run = sandbox.run("capacity some-modules.txt --json").exits(3);
    for field in ["message", "warnings"] {
        let text = run.json()[field].to_string();
        assert_contains(&text, lack);
        assert_contains(&text, "--module-capacity");
    }
    let mended = sandbox.succeeds("capacity some-modules.txt --module-capacity 10");
    assert!(!mended.prints("optimal 4").stderr.contains("no module"));
}

#[test]
fn the_modules_of_a_start_need_not_stay() {
    let sandbox = trials();
    let small = "capacity grown.csv --demands demands-PR-9.csv -o r.json";
    sandbox.succeeds(small).prints("optimal 3");
    let grown = "capacity grown.csv --demands demands-PR-30.csv --start r.json";
    sandbox.succeeds(grown).prints("optimal 4");
}
