//! `capacity` under ECMP, single paths and path protection, with the commands that take its results.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close, assert_contains, result_in, shared};

/// Two ways of two hops from A to C, a chord that is dear, and a spur. Each module carries 10.
const LINKS: &str = "\
id,source,target,capacity,cost,weight,duct
AB,A,B,10,1,1,north
BC,B,C,10,1,1,
AD,A,D,10,2,1,
DC,D,C,10,2,5,north
AC,A,C,10,9,2,
";

fn square(traffic: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("links.csv", LINKS);
    sandbox.write(
        "demands.csv",
        format!("id,source,target,value\nX,A,C,{traffic}\n"),
    );
    sandbox
}

/// Solves the square, and saves and verifies the result.
fn solve(sandbox: &Sandbox, options: &str) -> Value {
    sandbox.succeeds(&format!(
        "capacity links.csv --demands demands.csv -o result.json {options}"
    ));
    sandbox.succeeds("verify links.csv result.json");
    let result = sandbox.json("result.json");
    assert_eq!(result["status"], "optimal", "{options}");
    result
}

fn failure(sandbox: &Sandbox, options: &str, link: &str) -> Value {
    let report = sandbox
        .succeeds(format!("failures links.csv result.json --json {options}").trim())
        .json();
    let mut failures = report["failures"].as_array().unwrap().iter();
    failures
        .find(|failure| failure["link"] == link)
        .unwrap_or(&report["intact"])
        .clone()
}

#[test]
fn each_routing_has_its_own_optimum() {
    let sandbox = square(12.0);
    for (options, cost, version) in [
        ("--routing split", 6, 1),
        ("--routing integer", 6, 2),
        ("--routing ecmp", 6, 2),
        ("--routing ecmp --metric-attribute weight", 11, 2),
        ("--routing ecmp --metric tuned", 6, 2),
        ("--modular --routing single", 4, 2),
        ("--modular --protection 1+1", 12, 2),
        ("--modular --protection 1+1 --risk-attribute duct", 22, 2),
        (
            "--modular --protection 1+1 -L 2 --node-disjoint --threads 2",
            12,
            2,
        ),
        ("--modular --protection shared --fail-each-link", 12, 2),
        ("--modular --routing single --risk-attribute duct", 18, 2),
    ] {
        let result = solve(&sandbox, options);
        assert_eq!(
            (&result["objective"], &result["format_version"]),
            (&json!(cost), &json!(version)),
            "{options}"
        );
        let compact = solve(&sandbox, &format!("{options} --method compact"));
        assert_eq!(compact["objective"], cost, "{options}");
    }
    let line = "capacity links.csv --demands demands.csv";
    sandbox.succeeds(line).prints(
        "assumes   traffic can be split and rerouted at will, which no router does; see --routing",
    );
    assert!(
        !sandbox
            .succeeds(&format!("{line} --routing ecmp"))
            .stdout
            .contains("assumes")
    );
}

#[test]
fn ecmp_gives_each_link_its_metric() {
    let sandbox = square(12.0);
    let result = solve(&sandbox, "--routing ecmp --metric-attribute weight");
    let links = result["links"].as_array().unwrap().iter();
    let links =
        Vec::from_iter(links.map(|link| json!([link["id"], link["metric"], link["peak_load"]])));
    assert_eq!(
        links,
        [
            json!(["AB", 1, 6]),
            json!(["BC", 1, 6]),
            json!(["AC", 2, 6])
        ]
    );
    sandbox
        .succeeds("convert links.csv --design result.json")
        .prints("AC,A,C,9,10,6,1 x 10,2");

    let mut other = result.clone();
    other["links"][2]["metric"] = json!(3);
    sandbox
        .verify("links.csv", &other)
        .exits(1)
        .says("has the metric 2, not 3");
}

#[test]
fn what_has_no_design_or_no_meaning_is_named() {
    let sandbox = square(12.0);
    let run = |options: &str| {
        sandbox.run(&format!(
            "capacity links.csv --demands demands.csv {options}"
        ))
    };
    run("--routing single")
        .exits(3)
        .says("demand X has no path over links that can carry");
    run("--modular --protection 1+1 -L 1")
        .exits(3)
        .says("no two link-disjoint paths within the hop limit");
    run("--routing ecmp -L 1")
        .exits(3)
        .says("at least 12 on link AC, which can carry at most 10");
    for (options, cause) in [
        (
            "--protection 1+1 --routing split",
            "does not go with --routing split",
        ),
        (
            "--protection shared --routing ecmp --fail-each-link",
            "does not go with --routing ecmp",
        ),
        ("--protection shared", "needs failures"),
        ("--node-disjoint", "goes with --protection 1+1"),
        ("--metric hops", "go with --routing ecmp"),
        (
            "--routing ecmp --metric length",
            "--metric length needs lengths",
        ),
        ("--routing ecmp --metric-attribute duct", "links.csv:2"),
    ] {
        run(options).exits(2).says(cause);
    }
    sandbox.write("links.csv", LINKS.replace("2,5,north", "2,0,north"));
    run("--routing ecmp --metric-attribute weight")
        .exits(2)
        .says("links.csv:5");
}

#[test]
fn failures_follow_the_routing() {
    let sandbox = square(12.0);
    solve(&sandbox, "--routing split");
    let cut = failure(&sandbox, "--routing ecmp", "AB");
    assert_eq!(
        (&cut["utilisation"], &cut["lost_traffic"]),
        (&json!(1.2), &json!(2))
    );
    assert_eq!(failure(&sandbox, "--routing ecmp", "")["utilisation"], 0.6);
    assert_eq!(
        failure(&sandbox, "--routing ecmp --metric-attribute weight", "")["utilisation"],
        1.2
    );
    let whole = failure(&sandbox, "--routing single", "");
    assert_eq!(
        (&whole["lost_traffic"], &whole["unproven"]),
        (&json!(12), &json!(true))
    );
    let units = failure(&sandbox, "--routing integer", "AB");
    assert_eq!(
        (&units["lost_traffic"], &units["unproven"]),
        (&json!(2), &Value::Null)
    );

    solve(&sandbox, "--modular --protection 1+1");
    let cut = failure(&sandbox, "", "AB");
    assert_eq!(
        (&cut["lost"], &cut["utilisation"]),
        (&json!([]), &json!(0.6))
    );
    let ducts = sandbox
        .succeeds("failures links.csv result.json --risk-attribute duct --json")
        .json();
    assert_eq!(
        (
            &ducts["failures"][0]["scenario"],
            &ducts["failures"][0]["lost"]
        ),
        (&json!("north"), &json!(["X"]))
    );
    assert_eq!(failure(&sandbox, "--routing split", "")["utilisation"], 0.3);
    sandbox.succeeds("draw links.csv result.json --demand X -o paths.svg");
    assert_contains(&sandbox.read("paths.svg"), "Backup path");
    sandbox.succeeds("draw links.csv result.json -o page.html");
    assert_contains(&sandbox.read("page.html"), "a working and a backup path");

    sandbox.succeeds("bc links.csv --demands demands.csv -o result.json");
    sandbox
        .refuses("failures links.csv result.json --routing ecmp")
        .says("goes with a result of `capacity`");
}

#[test]
fn solutions_are_written_and_read_in_sndlibs_format() {
    let sandbox = square(12.0);
    let verify = |options: &str| {
        sandbox.run(&format!(
            "verify links.csv design.sol --demands demands.csv --modular {options}"
        ))
    };
    for (options, section) in [
        ("--protection 1+1", "ROUTINGS DEFAULT_BACKUP ("),
        (
            "--protection shared --routing single --fail-each-link",
            "ROUTINGS AB (",
        ),
    ] {
        solve(&sandbox, &format!("--modular {options}"));
        sandbox.succeeds("convert links.csv --design result.json -o design.sol");
        assert_contains(&sandbox.read("design.sol"), section);
        verify(options)
            .exits(0)
            .prints("valid capacity design of cost 12");
    }

    // As another program may write it: other spellings, a path from its other end, and a default backup.
    let foreign = "LINK_CONFIGURATIONS ( AB ( 10.0 2.0 ) BC ( 10 2 ) AC ( 10 2 ) DC ( ) )\n\
                   ROUTING NOS ( X ( 12 ( BC AB ) ) )\nROUTING DEFAULT_BACKUP ( X ( 12.00 ( AC ) ) )\n";
    sandbox.write("design.sol", foreign);
    for options in ["--protection 1+1", "--fail-each-link --protection shared"] {
        verify(options).exits(0).prints("of cost 22");
    }
    for (from, to, code, cause) in [
        ("AC ( 10 2 )", "AC ( 10 1 )", 1, "link `AC` carries 12"),
        ("AC ( 10 2 )", "AC ( 20 1 )", 1, "no module of capacity 20"),
        ("12.00 ( AC )", "6 ( AC )", 1, "add up to 18"),
        ("12.00 ( AC )", "12 ( CA )", 2, "design.sol:3"),
        ("( 12 (", "( twelve (", 2, "design.sol:2"),
        ("DEFAULT_BACKUP", "NOS", 2, "a second section"),
        ("( AC ) ) )", "( AC )", 2, "the end of the file"),
    ] {
        sandbox.write("design.sol", foreign.replace(from, to));
        verify("--protection 1+1").exits(code).says(cause);
    }
    sandbox
        .refuses("verify links.csv result.json --modular")
        .says("go with a .sol file only");
}

#[test]
fn a_result_is_a_start_under_any_routing() {
    let sandbox = square(12.0);
    solve(&sandbox, "--modular --protection 1+1");
    fs::rename(sandbox.path("result.json"), sandbox.path("start.json")).unwrap();
    for (options, cost) in [
        ("--protection 1+1", 12),
        ("--routing ecmp", 4),
        ("--routing single --fail-each-link", 12),
        ("--routing split", 4),
    ] {
        assert_eq!(
            solve(&sandbox, &format!("--modular --start start.json {options}"))["objective"],
            cost,
            "{options}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_known_optima_of_small_networks_are_proven() {
    let table = fs::read_to_string(shared("routing/expected.csv")).unwrap();
    for row in table.lines().skip(1) {
        let [file, options, objective] = Vec::from_iter(row.split(','))[..] else {
            panic!("{row}");
        };
        let result = result_in(shared("routing"), &format!("{options} {file}"));
        assert_eq!(result["status"], "optimal", "{row}");
        assert_close(&result["objective"], objective.parse().unwrap());
    }
}
