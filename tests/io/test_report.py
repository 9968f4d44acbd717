"""The report, driven in real browsers."""

import html
import itertools
import json
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from urllib.parse import unquote

import networkx as nx
import pytest

import nx_hypercom as hc
from support import clique_with_leaves

# The report runs in a frame, and this page acts on it as a reader would.
DRIVER = """<!doctype html><meta charset="utf-8"><pre id="seen"></pre>
<iframe src="report.html" width="WIDTH" height="800"></iframe><script>
onload = async () => {
  const page = frames[0].document, seen = {};
  const all = (query) => [...page.querySelectorAll(query)];
  const texts = (query) => all(query).map((each) => each.textContent);
  const rows = (query) => all(query).map((row) => [...row.cells].map((c) => c.textContent));
  const click = (query, text) => all(query).find((e) => e.textContent.includes(text)).click();
  const find = (text) => {
    page.getElementById("search").value = text;
    page.getElementById("search").dispatchEvent(new Event("input"));
    return texts("#hits li");
  };
  const pixel = (x, y) => [...all("canvas")[0].getContext("2d").getImageData(x, y, 1, 1).data];
  const inView = (query) => {
    const box = all(query)[0].getBoundingClientRect();
    return box.width > 0 && box.top >= -1 && box.bottom <= 800 && box.right <= WIDTH;
  };
  const overflows = () => all("html, .scroll").some((e) => e.scrollWidth > e.clientWidth);
  try { STEPS } catch (error) { seen.error = String(error); }
  document.getElementById("seen").textContent = JSON.stringify(seen);
  window.dump?.(`seen: ${encodeURIComponent(JSON.stringify(seen))}\\n`);
};
</script>"""


# Firefox starts slowly, so one serves all tests. This page opens their drivers as they appear.
FIREFOX_HOST = """<!doctype html><iframe width="1400" height="900"></iframe><script>
let count = 0;
async function poll() {
  const address = await fetch(`${count}.txt`).then((answer) => answer.text(), () => "");
  if (address) {
    document.querySelector("iframe").src = address;
    count += 1;
  }
  setTimeout(poll, 20);
}
poll();
</script>"""
FIREFOX_SETTINGS = {
    "browser.dom.window.dump.enabled": True,
    "security.fileuri.strict_origin_policy": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


def find_browser(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")


@pytest.fixture
def chromium(tmp_path):
    command = [find_browser("chromium", "chromium-browser"), "--headless", "--no-sandbox"]
    command += ["--allow-file-access-from-files", "--dump-dom", "--virtual-time-budget=2000"]
    command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command += [f"--user-data-dir={tmp_path / 'profile'}"]

    def run(address):
        done = subprocess.run(
            [*command, address], capture_output=True, encoding="utf-8", timeout=120, check=False
        )
        return html.unescape(re.search('<pre id="seen">(.*?)</pre>', done.stdout, re.DOTALL)[1])

    return run


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    browser, folder = find_browser("firefox", "firefox-esr"), tmp_path_factory.mktemp("firefox")
    lines = (f'user_pref("{name}", {json.dumps(v)});\n' for name, v in FIREFOX_SETTINGS.items())
    (folder / "user.js").write_text("".join(lines))
    (host := folder / "host.html").write_text(FIREFOX_HOST)
    log, numbers = folder / "log", itertools.count()

    def run(address):
        start, deadline = log.stat().st_size, time.monotonic() + 120
        (folder / "next").write_text(address)
        (folder / "next").rename(folder / f"{next(numbers)}.txt")
        while not (found := re.search(rb"seen: (\S+)\s", log.read_bytes()[start:])):
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, "Firefox did not answer"
            time.sleep(0.02)
        return unquote(found[1])

    command = [browser, "--headless", "--no-remote", "--profile", folder, host.as_uri()]
    with log.open("wb") as out, subprocess.Popen(command, stdout=out, stderr=out) as process:
        yield run
        process.terminate()


@pytest.fixture(params=["chromium", "firefox"])
def browse(request, tmp_path):
    browser = request.getfixturevalue(request.param)

    def run(model, steps, width=1300, **options):
        folder = Path(tempfile.mkdtemp(dir=tmp_path))  # a new address is in no cache
        hc.write_report(model, folder / "report.html", **options)
        script = DRIVER.replace("STEPS", steps).replace("WIDTH", str(width))
        (driver := folder / "driver.html").write_text(script, "utf-8")
        seen = json.loads(browser(driver.as_uri()))
        assert "error" not in seen
        return seen

    return run


def test_sorting_choosing_and_searching(browse):
    G = nx.les_miserables_graph()
    parts = nx.community.greedy_modularity_communities(G)
    model = hc.fit_hyperbolic_communities(G, parts[-2::-1])
    seen = browse(
        model,
        """
        seen.first = texts("#communities tbody td:nth-child(2)");
        click("#communities th", "size");
        seen.sorted = texts("#communities tbody td:nth-child(2)");
        click("#communities tbody tr", "Gavroche");
        seen.members = rows("#members tbody tr");
        seen.pixels = [pixel(63, 21), pixel(700, 700)];
        seen.hits = [find("VALJ"), find("Dahlia"), find("nobody")];
        find("cosette");
        click("#hits button", "Cosette");
        seen.chosen = rows("tr.chosen").map((row) => row.slice(0, 2));
        """,
    )
    assert seen["first"] == seen["sorted"][::-1] == ["26", "17", "15", "13"]
    table = model.to_node_frame().query("community == 2")
    assert seen["members"] == [
        [
            *map(
                str,
                (
                    r.rank,
                    r.node,
                    "core" if r.core else "tail",
                    f"{r.coreness + 1e-9:.3f}",
                    r.inside_degree,
                    r.degree,
                ),
            )
        ]
        for r in table.itertuples()
    ]
    assert seen["pixels"] == [[22, 40, 60, 255], [0, 0, 0, 0]]
    assert seen["hits"] == [
        ["Valjean: core of #3, rank 0"],
        ["Dahlia: in no community"],
        ["No node has that in its name."],
    ]
    assert seen["chosen"] == [["0", "13"], ["1", "Cosette"]]


def test_names_stay_text_and_a_far_member_is_found(browse, tmp_path):
    names = ["</script><b>bold</b>", "<!--<script>", "<i>$data</i> &amp; \u2028", "Zoë"]
    G = nx.star_graph([*names, *range(900)])
    seen = browse(
        hc.fit_hyperbolic_communities(G, dict.fromkeys(G, "<u>all</u>")),
        """
        seen.names = texts("#members tbody td:nth-child(2)").slice(0, 4);
        seen.title = texts("#name");
        find("899");
        click("#hits button", "899");
        seen.chosen = rows("#members tr.chosen")[0];
        seen.markup = all("body b, body u, td i").length;
        """,
    )
    assert (seen["names"], seen["title"]) == (names, ["Community #0 (label <u>all</u>)"])
    assert (seen["markup"], seen["chosen"][:3]) == (0, ["903", "899", "tail"])
    assert not re.search(
        r"https?:|src=|href=", next(tmp_path.glob("*/report.html")).read_text("utf-8")
    )


def test_the_family_the_probabilities_and_the_bound_are_shown(browse):
    steps = """
        seen.page = page.body.innerText;
        seen.titles = texts("#members th");
        seen.table = rows("#members tbody tr");
    """
    G = clique_with_leaves()
    seen = browse(hc.fit_hyperbolic_communities(G, ranking="likelihood", seed=1), steps)
    assert "Shape: a corner shape." in seen["page"]
    assert "ranked by their probability of being in the core" in seen["page"]
    column = seen["titles"].index("core probability")
    assert [float(row[column]) for row in seen["table"]] == [1] * 80 + [0] * 20
    seen = browse(hc.fit_hyperbolic_communities(G, shape="hyperbolic"), steps)
    assert "1 core lies on the hyperbola's upper bound" in seen["page"]
    assert "core probability" not in seen["titles"]


def test_a_model_without_communities(browse, karate):
    seen = browse(hc.fit_hyperbolic_communities(karate, []), "seen.hits = find('33');")
    assert seen["hits"] == ["33: in no community"]


@pytest.mark.parametrize("width", [390, 1300])
def test_names_are_in_view_and_a_tap_shows_the_community(browse, width):
    G = nx.relabel_nodes(nx.disjoint_union_all([nx.star_graph(5)] * 60), "a long name {}".format)
    model = hc.fit_hyperbolic_communities(G, list(nx.connected_components(G)))
    steps = """
        all("#communities tbody tr")[40].scrollIntoView();
        await all("#communities tbody tr")[40].click();
        seen.tapped = [texts("#name")[0], inView("#name"), inView("#picture"), overflows()];
        click("#back button", "Back");
        seen.back = inView("#communities tr.chosen td:last-child");
    """
    seen = browse(model, steps, width, evidence=hc.community_evidence(model))
    assert seen == {"tapped": ["Community #40", True, True, False], "back": True}


def test_the_overview_the_tests_and_the_record(browse):
    G = nx.les_miserables_graph()
    model = hc.detect_hyperbolic_communities(G, seed=2**62 + 1)
    found = {
        "evidence": hc.community_evidence(model),
        "tests": hc.likelihood_ratio_test(model, n_samples=39, seed=2),
        "stability": hc.core_stability(model, n_samples=20, seed=3),
    }
    steps = """
        seen.radii = all("#overview g circle:first-of-type").map((c) => c.r.baseVal.value);
        seen.lines = all("#overview line").length;
        all("#overview g")[1].dispatchEvent(new Event("click"));
        seen.members = rows("#members tbody tr").map((row) => [row[1], +row[4]]);
        seen.p = rows("#communities tr.chosen")[0].slice(4, 6).map(Number);
        seen.record = texts("#record")[0];
    """
    seen = browse(model, steps, graph=G, note="Knuth's <data>", **found)
    areas = [100 * len(c) / len(model[0]) for c in model]
    assert [r * r for r in seen["radii"]] == pytest.approx(areas, rel=1e-3)
    assert seen["lines"] == nx.quotient_graph(G, list(map(set, model))).size()
    assert dict(seen["members"]) == pytest.approx(dict(found["stability"][1].core_frequency))
    p_values = [found["evidence"][1].p_value, found["tests"][1].p_adjusted]
    assert seen["p"] == pytest.approx(p_values, rel=0.06)
    for text in (hc.__version__, f"the seed {2**62 + 1}", "n_samples=39", "Knuth's <data>"):
        assert text in seen["record"]


@pytest.mark.parametrize("width", [390, 1300])
def test_dynamic_communities(browse, width):
    G = nx.ring_of_cliques(3, 8)
    later = nx.compose(G.subgraph(range(16)), nx.complete_graph(["v", "w", "x", "y", "z", 16]))
    found = hc.dynamic_communities({"May": G, "June": nx.Graph(), "July": later}, alpha=1, seed=1)
    steps = """
        seen.sizes = rows("#communities tbody tr").map((row) => row.slice(0, 2).map(Number));
        seen.bars = all("#overview rect").length;
        seen.hits = find("z");
        await click("#hits button", "z");
        seen.chosen = [rows("#members tr.chosen")[0], inView("#name"), overflows()];
    """
    seen, table = browse(found, steps, width), found.to_frame()
    assert dict(seen["sizes"]) == table.groupby("community")["size"].max().to_dict()
    assert seen["bars"] == len(table)
    assert seen["hits"] == [f"z: in #{found.memberships[2].strongest()['z']} for 1 snapshot, July"]
    assert seen["chosen"] == [["z", "1", "July", "July"], True, False]


def test_timelines(browse):
    sizes = {"small": [40, 5, 50, 60], "large": [90, 80]}
    found = hc.hyperbolic_timeline(
        {k: hc.hygen_sequence(n, core=0.2, tail=0.1, seed=1) for k, n in sizes.items()}
    )
    steps = """
        seen.sizes = rows("#communities tbody tr").map((row) => +row[1]);
        seen.points = all("#overview circle").length;
        all("select")[0].value = 1;
        all("select")[0].dispatchEvent(new Event("change"));
        all("#communities tbody tr")[1].click();
        seen.core = texts("#members tbody td:nth-child(2)").map(Number);
    """
    seen = browse(found, steps, 390)
    assert (seen["sizes"], seen["points"]) == (list(found["small"].sizes), 3)
    assert seen["core"] == list(found["large"].cores[1])
    assert browse(found["large"], 'seen.menus = all("select").length;') == {"menus": 0}


def test_the_tests_of_another_model_are_refused(karate, tmp_path):
    model, path = hc.fit_hyperbolic_communities(karate, "club"), tmp_path / "r.html"
    other = hc.fit_hyperbolic_communities(karate, list(model)[::-1])
    with pytest.raises(ValueError, match="evidence is about other communities"):
        hc.write_report(model, path, evidence=hc.community_evidence(other))
    with pytest.raises(TypeError, match="tests must be a result of likelihood_ratio_test"):
        hc.write_report(model, path, tests=hc.community_evidence(model))
    with pytest.raises(TypeError, match="graph goes with a HyperbolicModel"):
        hc.write_report(hc.hyperbolic_timeline([karate]), path, graph=karate)
    assert not path.exists()


def test_email_enron_is_small(data, tmp_path):
    G = hc.read_graph(data / "email-enron" / "email-Enron.txt.gz", output="csr")
    model = hc.fit_hyperbolic_communities(G, nx.community.louvain_communities(G, seed=1))
    hc.write_report(model, tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 5e6


def test_bad_arguments(karate, tmp_path):
    with pytest.raises(TypeError, match="must be a HyperbolicModel"):
        hc.write_report(karate, tmp_path / "r.html")
    with pytest.raises(ValueError, match="should end in .html"):
        hc.write_report(hc.fit_hyperbolic_communities(karate), tmp_path / "r.pdf")


@pytest.mark.parametrize("width", [1300, 380])
def test_descending_a_hierarchy(browse, width):
    tree = hc.community_hierarchy(nx.les_miserables_graph(), seed=1)
    best, finer = tree.best, tree.best + 1
    parts = [at for at, parent in enumerate(tree.list_parents(finer)) if parent == 0]
    seen = browse(
        tree,
        """
        const state = () => [texts("#name")[0], rows("#communities tbody tr").length];
        seen.first = state();
        seen.bars = all("#overview .choice").length;
        seen.parts = texts(".relatives:last-child button");
        all(".relatives:last-child button")[0].click();
        seen.down = state();
        seen.members = texts("#members tbody td:nth-child(2)");
        all(".relatives button")[0].click();
        seen.up = state();
        all("select")[0].value = 0;
        all("select")[0].onchange();
        seen.top = state();
        seen.hits = find("Cosette");
        seen.overflows = overflows();
        """,
        width,
    )
    sizes = [len(level) for level in tree.levels]
    assert seen["first"] == seen["up"] == [f"Community #0 of level {best}", sizes[best]]
    assert seen["parts"] == [
        f"#{at} of level {finer} ({len(tree.levels[finer][at])} nodes)" for at in parts
    ]
    assert seen["down"] == [f"Community #{parts[0]} of level {finer}", sizes[finer]]
    assert seen["members"] == list(tree.levels[finer][parts[0]])
    assert seen["top"] == ["Community #0 of level 0", sizes[0]]
    assert (seen["bars"], len(seen["hits"]), seen["overflows"]) == (sum(sizes), len(sizes), False)


def _with_core(core):
    return nx.Graph((f"n{u}", f"n{v}") for u in core for v in range(30) if u != v)


def test_the_cores_of_many_graphs(browse):
    graphs = [_with_core(range(3)), _with_core(range(2, 5))] * 6
    seen = browse(
        hc.compare_cores(graphs, groups=["a", "b"] * 6, seed=1),
        """seen.findings = texts("#findings li"); seen.first = rows("#communities tbody tr")[0];
        seen.cells = all("svg.members rect").length; seen.borders = all("svg.members line").length;
        find("n4"); click("#hits button", "n4");
        seen.graphs = rows("#members tbody tr").slice(0, 2);
        seen.overflows = overflows();""",
        width=380,
    )
    assert "The cores of the 2 groups differ" in seen["findings"][1]
    assert seen["first"][:4] == ["n0", "0.500", "1.000", "0.000"]
    assert (seen["cells"], seen["borders"], seen["overflows"]) == (36, 1, False)
    assert seen["graphs"] == [["0", "a", "no", "3"], ["1", "b", "yes", "3"]]


def test_a_timeline_shows_who_left_the_core(browse):
    seen = browse(
        hc.hyperbolic_timeline([_with_core(range(6))] * 3 + [_with_core(range(10, 16))] * 3),
        """seen.findings = texts("#findings li"); seen.borders = all("svg.members line").length;
        all("#communities tbody tr")[3].click(); seen.words = texts("#summary p");""",
    )
    assert "members change than usual at 3" in seen["findings"][-1]
    assert seen["borders"] == 1
    assert seen["words"][1].startswith("Left the core (6): n0")


def test_a_test_against_degrees_says_where_it_has_no_power(browse):
    model = hc.fit_hyperbolic_communities(nx.star_graph(9))
    tests = hc.likelihood_ratio_test(model, against="degrees", n_samples=9, seed=1)
    seen = browse(model, """seen.words = texts("#summary p");""", tests=tests)
    assert any("same degrees: the test has no power" in text for text in seen["words"])


@pytest.mark.parametrize("width", [390, 1300])
def test_the_search_and_the_keyboard(browse, width):
    G = nx.star_graph(["hub", *range(60), "Łukasz Ménard"])
    steps = """
        all("#communities tbody button")[0].focus();
        await page.activeElement.click();
        seen.focus = page.activeElement.matches("#communities tr.chosen button");
        frames[0].scrollTo(0, 0);
        seen.hits = find("lukasz MENÀ");
        await all("#search")[0].dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
        seen.row = [rows("#members tr.chosen")[0][1], inView("#members tr.chosen")];
    """
    assert browse(hc.fit_hyperbolic_communities(G), steps, width) == {
        "focus": True,
        "hits": ["Łukasz Ménard: tail of #0, rank 61"],
        "row": ["Łukasz Ménard", True],
    }


def test_ties_and_small_weights(browse):
    G = nx.les_miserables_graph()
    nx.set_edge_attributes(G, {(u, v): w * 1e-6 for u, v, w in G.edges(data="weight")}, "weight")
    parts = nx.community.greedy_modularity_communities(G)
    model = hc.fit_hyperbolic_communities(G, parts[:1], weight="weight")
    seen = browse(
        model,
        """seen.first = rows("#members tbody tr")[0];
        seen.tints = all("canvas")[0].getContext("2d").getImageData(12, 12, 1, 1).data[3];""",
    )
    assert float(seen["first"][-1]) == pytest.approx(G.degree(model[0].core[0], "weight"), rel=0.05)
    assert seen["tints"] == 0
    seen = browse(hc.fit_hyperbolic_communities(G, parts), "seen.hits = find('Judge');")
    assert seen["hits"] == ["Judge: core (tied) of #0, rank 2"]


@pytest.mark.parametrize("sides", [("sender", "receiver"), ("row", "column")])
def test_both_sides_are_shown(browse, sides):
    G = nx.DiGraph((f"a{i}", f"b{j}") for i in range(12) for j in range(12) if min(i, j) < 2)
    rows = [f"a{i}" for i in range(12)]
    options = {"directed": True} if "sender" in sides else {"rows": rows}
    steps = """seen.words = texts("#summary p").join(" "); seen.hits = find("b0");
        seen.leaders = rows("#communities tbody tr")[0].at(-1);"""
    model = hc.fit_hyperbolic_communities(G, **options)
    seen, in_time = browse(model, steps), browse(hc.hyperbolic_timeline([G], **options), steps)
    for each in (seen, in_time):
        assert each["leaders"] == f"{sides[0]}s: a0, a1; {sides[1]}s: b0, b1"
        assert f"Core {sides[1]}s ({len(model[0].column_core)}): b0, b1" in each["words"]
    assert sides[1] in seen["hits"][0]
    assert ("in only that core" if "sender" in sides else "two sides") in seen["words"]


def test_names_over_time_and_the_members_at_one_time(browse, tmp_path):
    graphs = [nx.complete_graph(range(start, start + 20)) for start in (0, 2)]
    for G in graphs:
        nx.set_node_attributes(G, {node: f"person {node}" for node in G}, "name")
    steps = """
        const names = () => texts("#members tbody td:first-child").sort();
        all("#overview .choice")[1].dispatchEvent(new Event("click"));
        seen.bar = names();
        all("select")[0].value = 0;
        all("select")[0].onchange();
        seen.menu = names();
    """
    seen = browse(hc.dynamic_communities(graphs, seed=1), steps)
    assert [seen["menu"], seen["bar"]] == [sorted(f"person {node}" for node in G) for G in graphs]
    hc.save(hc.hyperbolic_timeline(graphs), tmp_path / "t.json")
    seen = browse(hc.load(tmp_path / "t.json"), "seen.hits = find('person 21');")
    assert seen["hits"] == ["person 21: in the core for 1 period, first at 1"]
