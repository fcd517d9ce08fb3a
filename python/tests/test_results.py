"""Each function gives what its command gives."""

import doctest
import json
import pickle
import typing

import networkx as nx
import pytest

import hopsnd
from hopsnd import _call, _options

RELAY = {"relays": ["E", "F", "G"], "hops": 3, "router_cost": 100, "port_cost": 20, "port_rate": 10}
RELAY_WORDS = "--relays E,F,G -L 3 --router-cost 100 --port-cost 20 --port-rate 10"
ECMP_WORDS = "--routing ecmp --metric tuned"


def timeless(result):
    return {key: x for key, x in result.items() if "seconds" not in key and key != "history"}


@pytest.mark.parametrize(
    ("name", "file", "options", "words"),
    [
        ("bc", "europe.txt", {}, ""),
        ("bc", "tc5-1.txt", {"depth": 5, "heur": True, "seed": 3}, "--depth 5 --heur --seed 3"),
        ("bc", "tc5-1.txt", {"without": ["levels", "partitions"]}, "--without levels,partitions"),
        ("bc", "tc5-1.txt", {"scip_param": {"limits/nodes": 0}}, "--scip-param limits/nodes=0"),
        ("bc", "europe.txt", {"hops": 1}, "-L 1"),
        ("cp", "tc5-1.txt", {"lp_first": True, "hops": "min"}, "--lp-first -L min"),
        ("heur", "tc5-1.txt", {"hops": None, "plain": False}, "-L none"),
        ("layered", "tc5-1.txt", {"hops": 2}, "-L 2"),
        ("capacity", "valley.txt", {"modular": True, "hops": None}, "--modular"),
        ("capacity", "valley.txt", {"routing": "ecmp", "metric": "tuned"}, ECMP_WORDS),
        ("capacity", "valley.txt", {"protection": "1+1"}, "--protection 1+1"),
        ("relay", "relay/liu-case1.txt", RELAY, RELAY_WORDS),
    ],
)
def test_the_result_is_the_commands(instances, command_json, name, file, options, words):
    result = getattr(hopsnd, name)(instances / file, **options)
    assert timeless(result.to_dict()) == timeless(
        command_json(name, instances / file, *words.split())
    )
    assert result.status in str(result) and result.status in repr(result)


@pytest.mark.parametrize(
    ("name", "types"),
    [
        ("info", _options.ReadOptions),
        ("bc", _options.BcOptions),
        ("cp", _options.CpOptions),
        ("heur", _options.HeurOptions),
        ("layered", _options.LayeredOptions),
        ("capacity", _options.CapacityOptions),
        ("relay", _options.RelayOptions),
        ("tradeoff", _options.TradeoffOptions),
    ],
)
def test_each_option_has_a_type_and_its_help(name, types):
    options = _call.keywords(name).keys() - ({"output"} if name == "tradeoff" else set())
    assert typing.get_type_hints(types).keys() - _call.ALIASES.keys() == options
    docstring = getattr(hopsnd, "read" if name == "info" else name).__doc__
    assert [option for option in options if f"\n    {option}" not in docstring] == []


def test_the_example_in_the_docstring():
    assert doctest.testmod(hopsnd) == (0, 4)


def test_a_saved_result_serves_the_command_and_comes_back(triangle, tmp_path, command):
    network = hopsnd.read(triangle, demands={("P", "R"): 1})
    result = hopsnd.bc(network, paths=1)
    network.save(tmp_path / "network.txt")
    result.save(tmp_path / "design.json")
    assert command("verify", "network.txt", "design.json").stdout == "valid hop design of cost 3\n"
    loaded = hopsnd.load(network, tmp_path / "design.json")
    assert (loaded.objective, loaded.paths("P", "R")) == (3, [["P", "Q", "R"]])
    assert hopsnd.failures(network, tmp_path / "design.json")[0]["lost"] == ["D1"]
    with pytest.raises(hopsnd.InputError, match="give them again, with demands="):
        hopsnd.load(triangle, tmp_path / "design.json")
    for start in (result, tmp_path / "design.json"):
        assert hopsnd.bc(network, paths=1, start=start).history[0]["objective"] == 3

    triangle.edges["P", "Q"]["weight"] = 2
    with pytest.raises(hopsnd.Error, match="rejected") as caught:
        hopsnd.verify(triangle, result)
    assert not isinstance(caught.value, hopsnd.InputError)


def test_released_results_open(instances):
    folder = instances.parent / "tests/released"
    stored = [path for path in folder.rglob("hop.json")]
    assert stored
    for path in stored:
        result = hopsnd.load(path.with_name("europe.txt"), path)
        assert result.verify() == result.objective == result.graph().size("cost")


def test_each_file_is_what_its_ending_says(instances, tmp_path, command):
    europe = instances / "europe.txt"
    result = hopsnd.bc(europe, output=tmp_path / "design.json")
    assert json.loads((tmp_path / "design.json").read_text()) == result.to_dict()
    for ending in ("svg", "html", "csv", "geojson", "graphml"):
        result.save(tmp_path / f"own.{ending}")
        words = ["draw", europe] if ending in ("svg", "html") else ["convert", europe, "--design"]
        assert command(*words, "design.json", "-o", f"theirs.{ending}").returncode == 0
        assert (tmp_path / f"own.{ending}").read_text() == (
            tmp_path / f"theirs.{ending}"
        ).read_text()
    assert result._repr_svg_() == (tmp_path / "own.svg").read_text()
    assert "<svg" in result.draw_history()._repr_svg_()
    with pytest.raises(hopsnd.InputError, match="not in `pdf`"):
        result.save(tmp_path / "design.pdf")
    with pytest.raises(hopsnd.InputError, match="should end in .svg"):
        result.draw().save(tmp_path / "design.png")
    with pytest.raises(hopsnd.InputError, match="not .graphml"):
        hopsnd.read(europe).save(tmp_path / "network.graphml")


def test_failures_and_pages_take_a_time_limit_and_units(instances, tmp_path):
    result = hopsnd.capacity(instances / "valley.txt")
    assert not any("unproven" in one for one in result.failures(time_limit=1000))
    assert all(one["unproven"] for one in result.failures(time_limit=0))
    assert hopsnd.failures(instances / "valley.txt", result, time_limit=0)[0]["unproven"]
    result.save(tmp_path / "page.html", time_limit=0, cost_unit="EUR", traffic_unit="Gbit/s")
    page = (tmp_path / "page.html").read_text()
    assert all(words in page for words in ("may exist", " EUR<", "<small>Gbit/s"))
    assert " EUR, optimal" in result.draw(cost_unit="EUR").svg
    with pytest.raises(hopsnd.InputError, match="number of seconds"):
        result.save(tmp_path / "page.html", time_limit=-1)


def test_no_input_is_overwritten(tmp_path):
    path, text = tmp_path / "links.csv", "source,target,cost\nP,Q,1\n"
    path.write_text(text)
    with pytest.raises(hopsnd.InputError, match="links.csv"):
        hopsnd.bc(path, paths=1, demands="all-pairs").save(path)
    assert path.read_text() == text


def test_no_design_is_a_result_that_says_why():
    graph = nx.lollipop_graph(3, 1)
    result = hopsnd.bc(graph, demands="all-pairs", link_cost="unit")
    assert (result.status, result.objective, result.links) == ("infeasible", None, None)
    assert "bridge" in result.message and "bridge" in repr(result) and "bridge" in str(result)
    assert result._repr_svg_() is None and result.table().empty and result.table("routes").empty
    with pytest.raises(hopsnd.Error, match="bridge"):
        result.graph()
    short = hopsnd.bc(graph, demands="all-pairs", link_cost="unit", best_effort=True).table("short")
    assert short[["source", "target", "paths"]].values.tolist() == [[0, 3, 1], [1, 3, 1], [2, 3, 1]]


def test_the_tables_of_each_problem(instances, triangle):
    routes = hopsnd.bc(triangle, demands=[("R", "P")]).table("routes")
    assert sorted(routes["nodes"]) == [["R", "P"], ["R", "Q", "P"]]
    options = {"demands": {("P", "R"): 4}, "module_capacity": 5, "fail_each_link": True}
    result = hopsnd.capacity(triangle, **options)
    assert result.table()["capacity"].tolist() == [5, 5, 5]
    assert set(result.table("flows").groupby("scenario")["flow"].sum()) == {4}
    assert result.failures().table()["lost_traffic"].max() == 0

    network = hopsnd.read(instances / "relay/liu-case1.txt")
    result = hopsnd.relay(network, **RELAY)
    assert result.table("ports")["relay"].tolist() == ["E", "F", "G"]
    assert result.table()["cost"].sum() == result.cost["flow"] == result.graph().size("cost")
    assert len(result.table("arcs")) == len(result.arcs) > 0
    assert network.table("nodes")["node"].tolist() == network.nodes == list(network.graph())


def test_relays_are_the_callers_nodes():
    graph = nx.Graph([(0, (1, 1)), ((1, 1), 3), (0, "a,b"), ("a,b", 3)])
    nx.set_edge_attributes(graph, 10, "capacity")
    nx.set_edge_attributes(graph, 1, "routing_cost")
    result = hopsnd.relay(graph, demands={(0, 3): 2}, relays={(1, 1), "a,b"})
    assert result.objective == 8
    assert {ports["relay"] for ports in result.ports} == {(1, 1), "a,b"}
    assert set(result.problem["relays"]) == set(result.table("flows").scenario) == {(1, 1), "a,b"}
    assert hopsnd.relay(graph, demands={(0, 3): 11}, relays=[(1, 1)]).problem["relays"] == [(1, 1)]


def test_failures_are_the_commands(instances, tmp_path, command, command_json):
    europe = instances / "europe.txt"
    failures = hopsnd.bc(europe, paths=1, output=tmp_path / "design.json").failures()
    assert list(failures) == command_json("failures", europe, "design.json")["failures"]
    assert f"{failures}\n" == command("failures", europe, "design.json").stdout
    assert failures.table()["lost"].map(len).is_monotonic_decreasing and failures[0]["lost"]


def test_the_tradeoff_has_the_optimum_of_each_point(instances, tmp_path):
    network, heard = hopsnd.read(instances / "europe.txt"), []
    costs = hopsnd.tradeoff(network, paths=range(1, 3), hops=[2, 4, None], progress=heard.append)
    assert [(point["paths"], point["hops"]) for point in costs.points] == [
        (paths, hops) for paths in (1, 2) for hops in (2, 4, None)
    ]
    for point in costs.points:
        alone = hopsnd.bc(network, paths=point["paths"], hops=point["hops"])
        assert (point["status"], point["objective"]) == (alone.status, alone.objective)
    assert (heard[0].point, costs.status) == ((1, None), "optimal")
    assert costs.table()["hops"].isna().sum() == 2 and "6380" in repr(costs)
    costs.save(tmp_path / "costs.svg")
    assert (tmp_path / "costs.svg").read_text() == costs.draw().svg


def test_all_that_is_returned_can_be_pickled(triangle):
    graph = nx.relabel_nodes(triangle, {"P": (0, 0)})
    network = hopsnd.read(graph, demands="all-pairs")
    result = hopsnd.bc(network)
    all_kinds = (network, result, result.failures(), hopsnd.tradeoff(network))
    copies = pickle.loads(pickle.dumps(all_kinds))
    assert list(map(repr, copies)) == list(map(repr, all_kinds))
    assert set(copies[1].graph()) == set(graph) and hopsnd.bc(copies[0]).objective == 7


def test_a_design_is_tested_under_another_routing_and_as_a_solution_file(instances, tmp_path):
    file, options = instances / "valley.txt", {"modular": True, "protection": "1+1"}
    result = hopsnd.capacity(file, **options)
    assert all(row["lost"] == [] for row in result.failures(routing="ecmp") if "link" in row)
    result.save(tmp_path / "design.sol")
    assert hopsnd.verify(file, tmp_path / "design.sol", **options) == result.objective
    with pytest.raises(hopsnd.Error, match="is rejected"):
        hopsnd.verify(file, tmp_path / "design.sol", max_utilisation=0.1, **options)
