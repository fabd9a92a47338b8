//! Rules: their growth with the document, the diamond queries, and tuples beside Saxon and SQLite.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::answer::{self, Form};
use crate::data::shapes::{SHAPES, Shape};
use crate::peers::Peer;
use crate::race::{Bench, Entrant};
use crate::report::{self, Table, Target};
use crate::scaling::{self, Trees};
use crate::{data, install};

/// Rules, each with XPath 1.0 for the same nodes. `STEP` is one move in the direction in
/// which the tree is long, `AHEAD` is the axis of all such moves, and `BEHIND` its converse.
const GROWING: &[(&str, &str)] = &[
    ("Q(z) :- Child+(x, y), m(y), Child+(x, z), b(z), Following(y, z)", "//m/following::b"),
    (
        "Q(x) :- STEP+(x, y), c(y), STEP+(x, z), m(z), STEP+(y, u), STEP+(z, u), a(u)",
        "//m[AHEAD::a]/BEHIND::c/BEHIND::* | //m[AHEAD::c/AHEAD::a]/BEHIND::*",
    ),
    (
        "Q(z) :- Child(x, y), Child(x, z), NextSibling(y, z), c(y), Child(x, u), NextSibling+(u, z)",
        "//c/following-sibling::*[1]",
    ),
    (
        "Q(y) :- a(x), STEP+(x, y), STEP+(x, z), STEP+(x, u), STEP(y, z), STEP+(y, u), STEP*(z, u), m(u)",
        "//m/BEHIND::*[BEHIND::a]",
    ),
    (
        "Q(u) :- b(x), m(y), b(v), Following(x, u), Following(y, u), Following(x, v), Following(y, v), \
         Following(x, w), Following(y, w)",
        "//m/following::*[preceding::b][//m/following::b]",
    ),
    (
        "Q(u) :- Child*(x, u), Child*(y, u), Child*(x, v), Child*(y, v), Child+(x, w), Child+(y, w), \
         Following(w, u), Following(w, v), m(w)",
        "//m/following::*",
    ),
    (
        "Q(y) :- a(x), STEP+(x, y), c(y), forall z (STEP+(x, z), STEP+(z, y) -> not m(z))",
        "//c[BEHIND::*[self::a or self::m][1][self::a]]",
    ),
    (
        "Q(x) :- forall y (STEP+(x, y), c(y) -> exists z (STEP+(y, z), m(z)))",
        "//*[not(AHEAD::c[not(AHEAD::m)])]",
    ),
    (
        "Q(x) :- b(y), Following(x, y), not STEP+(x, y)",
        "//*[count(following::b | AHEAD::b) > count(AHEAD::b)]",
    ),
    (
        "Q(x) :- m(y), forall z (Child+(z, x) -> Child+(z, y))",
        "//*[not(ancestor::*[not(descendant::m)])]",
    ),
    (
        "Q(x) :- m(y), forall z (c(z) -> Following(z, x) or Following(y, z) or Child*(z, y))",
        "//*[count(preceding::c | //m/following::c | //m/ancestor::c) = count(//c)]",
    ),
];

/// A join as rules, as the clauses of an XQuery, and in SQL; and the number of its tuples.
const JOINS: &[[&str; 4]] = &[
    [
        "Q(s, p, r) :- software(s), Child(s, p), part(p), Child+(p, r), rom(r)",
        "$s in //software, $p in $s/part, $r in $p//rom",
        "node s, node p, node r WHERE s.name = 'software' AND p.parent = s.id AND +p.name = 'part' \
         AND r.name = 'rom' AND r.id > p.id AND r.id < p.id + p.size",
        "227906",
    ],
    [
        "Q(a, b) :- rom(a), NextSibling+(a, b), rom(b)",
        "$a in //rom, $b in $a/following-sibling::rom",
        "node a, node b WHERE a.name = 'rom' AND b.parent = a.parent AND b.id > a.id AND +b.name = 'rom'",
        "13374",
    ],
    [
        "Q(y, p, r) :- software(s), Child(s, y), year(y), Child(s, p), publisher(p), Child+(s, r), rom(r)",
        "$s in //software, $y in $s/year, $p in $s/publisher, $r in $s//rom",
        "node s, node y, node p, node r WHERE s.name = 'software' AND y.parent = s.id \
         AND +y.name = 'year' AND p.parent = s.id AND +p.name = 'publisher' \
         AND r.name = 'rom' AND r.id > s.id AND r.id < s.id + s.size",
        "227906",
    ],
    [
        "Q(s, f, r) :- software(s), Child+(s, f), feature(f), Child+(s, r), rom(r), Following(f, r)",
        "$s in //software, $f in $s//feature, $r in $s//rom[. >> $f]",
        "node s CROSS JOIN node f CROSS JOIN node r WHERE s.name = 'software' AND f.name = 'feature' \
         AND f.id > s.id AND f.id < s.id + s.size \
         AND r.name = 'rom' AND r.id >= f.id + f.size AND r.id < s.id + s.size",
        "1061847",
    ],
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    growth(bench)?;
    diamonds(bench)?;
    tuples(bench)
}

fn growth(bench: &Bench) -> Result<()> {
    println!("\n`-c` of cyclic and of first-order rules with one answer variable.");
    for shape in &SHAPES {
        let trees = Trees::new(bench, shape)?;
        let table = Table::start([shape.name, "Answer", "100,000 elements", "A million", "Growth"]);
        let mut all = Vec::new();
        for (rule, same_nodes) in GROWING {
            let growth = trees.measure(&[], &fill(rule, shape), &fill(same_nodes, shape))?;
            table.row([
                format!("`{}`", growth.query),
                growth.answer.clone(),
                report::outcome(&growth.small),
                report::outcome(&growth.large),
                report::ratio(growth.ratio()),
            ]);
            all.push(growth);
        }
        scaling::summarise(&all, &[Target::AtMost(2.0)]);
    }
    Ok(())
}

fn fill(template: &str, shape: &Shape) -> String {
    let [ahead, behind] = shape.long_axes;
    template.replace("STEP", shape.rules_step).replace("AHEAD", ahead).replace("BEHIND", behind)
}

/// Gottlob, Koch and Schulz, "Conjunctive queries over trees", §7.
fn diamonds(bench: &Bench) -> Result<()> {
    println!(
        "\nThe n-diamond query on a million elements, in chains of which every other one matches. \
         Its acyclic rewrite has 2ⁿ rules."
    );
    let table = Table::start(["n", "As a Boolean", "With the top as its answer", "Rewrite"]);
    for count in [1, 2, 4, 8, 16, 32, 64] {
        let diamond = |i: usize| {
            let side = |name| {
                format!(
                    "Child+(y{i}, {name}{i}), {name}{i}({name}{i}), Child+({name}{i}, y{})",
                    i + 1
                )
            };
            format!("{}, {}, y{2}(y{2})", side("p"), side("q"), i + 1)
        };
        let body = (0..count).map(diamond).collect::<Vec<_>>().join(", ");
        let rule = |head| format!("D({head}) :- y0(y0), {body}");
        let (file, matching) = chains(bench, count)?;
        let mut rewrite = bench.treeski(|rules| Ok(rules.lines().count().to_string()));
        rewrite.command.args(["rewrite", "--acyclic", &rule("")]);
        let is_refused = count > 8;
        rewrite.empty_status = is_refused.then_some(3);
        let rules = if is_refused { 0 } else { 1 << count }.to_string();
        let outcomes = bench.race(&[
            (bench.search(&[], &rule(""), &file, answer::scalar), "true"),
            (bench.search(&["-c"], &rule("y0"), &file, answer::scalar), &matching.to_string()),
            (rewrite, &rules),
        ])?;
        let [boolean, nodes, rewrite] = [0, 1, 2].map(|index| report::outcome(&outcomes[index]));
        let result = if is_refused { "refused".to_owned() } else { format!("{rules} rules") };
        table.row([count.to_string(), boolean, nodes, format!("{result}: {rewrite}")]);
    }
    Ok(())
}

/// A file of chains with the sides of each diamond in random order, and how many chains match.
fn chains(bench: &Bench, diamonds: usize) -> Result<(PathBuf, usize)> {
    let (mut rng, mut xml) = (fastrand::Rng::with_seed(7), String::from("<r>"));
    let pairs = 500_000 / (3 * diamonds + 1);
    for chain in 0..2 * pairs {
        let (mut names, broken) =
            (vec!["y0".to_owned()], (chain % 2 == 0).then(|| rng.usize(..diamonds)));
        for i in 0..diamonds {
            let mut sides = if broken == Some(i) { ["p", "p"] } else { ["p", "q"] };
            rng.shuffle(&mut sides);
            names.extend(sides.map(|side| format!("{side}{i}")));
            names.push(format!("y{}", i + 1));
        }
        xml.extend(names.iter().map(|name| format!("<{name}>")));
        xml.extend(names.iter().rev().map(|name| format!("</{name}>")));
    }
    let file = bench.dir().join("diamonds.xml");
    fs::write(&file, xml + "</r>\n")?;
    Ok((file, pairs))
}

fn tuples(bench: &Bench) -> Result<()> {
    let file = data::mame(bench.dir())?;
    let saxon = bench.wants("saxon").then(Peer::saxon).transpose()?;
    let database = bench.wants("sqlite").then(|| node_table(bench, &file)).transpose()?;
    println!(
        "\nCounting tuples on mame.xml. treeski and Saxon read the XML. SQLite starts from a node \
         table that is already loaded and indexed, with joins written for it."
    );
    let peers = [saxon.as_ref().map(|_| "saxon"), database.as_ref().map(|_| "sqlite")];
    let headings = ["Rule", "Tuples", "treeski"].into_iter().chain(peers.into_iter().flatten());
    let table = Table::start(headings.chain(["Fastest peer ÷ treeski"]));
    let mut leads = Vec::new();
    for [rule, clauses, join, count] in JOINS {
        let mut entrants = vec![bench.search(&["-c"], rule, &file, answer::scalar)];
        let xquery = format!("count(for {clauses} return 1)");
        entrants.extend(saxon.as_ref().map(|saxon| saxon.search(Form::Scalar, &xquery, &file)));
        entrants.extend(
            database
                .as_ref()
                .map(|database| sqlite(database, &[&format!("SELECT count(*) FROM {join}")])),
        );
        let outcomes = bench
            .race(&entrants.into_iter().map(|entrant| (entrant, *count)).collect::<Vec<_>>())?;
        let lead = outcomes[1..]
            .iter()
            .filter_map(|peer| report::quotient(peer, &outcomes[0]))
            .reduce(f64::min);
        let cells = [format!("`{rule}`"), (*count).to_owned()].into_iter();
        table.row(cells.chain(outcomes.iter().map(report::outcome)).chain([report::ratio(lead)]));
        leads.push(lead);
    }
    println!();
    report::summary("Lowest lead", report::lowest(leads), report::times, &[Target::AtLeast(1.0)]);
    Ok(())
}

/// An SQLite database with the node table of a document, filled as the manual says.
fn node_table(bench: &Bench, file: &Path) -> Result<PathBuf> {
    install::apt(&["sqlite3"])?;
    install::once(file.with_extension("sqlite"), |database| {
        let columns = [
            "id=count(preceding::*) + count(ancestor-or-self::*)",
            "parent=count(../preceding::*) + count(ancestor::*)",
            "size=count(descendant-or-self::*)",
            "name=name()",
        ];
        let options = columns.iter().flat_map(|column| ["--column", column]).chain(["-o", "csv"]);
        let mut rows = bench.search(&options.collect::<Vec<_>>(), "//*", file, answer::text);
        let csv = file.with_extension("csv");
        fs::write(&csv, install::output(&mut rows.command)?)?;
        let statements = [
            "DROP TABLE IF EXISTS node",
            "CREATE TABLE node(id INTEGER PRIMARY KEY, parent INTEGER, size INTEGER, name TEXT)",
            &format!(".import --csv --skip 1 {csv:?} node"),
            "CREATE INDEX node_parent ON node(parent); CREATE INDEX node_name ON node(name); ANALYZE",
        ];
        install::run(&mut sqlite(database, &statements).command)?;
        Ok(fs::remove_file(csv)?)
    })
}

fn sqlite(database: &Path, statements: &[&str]) -> Entrant {
    let mut entrant = Entrant::peer("sqlite3", answer::scalar);
    entrant.command.arg(database).args(statements);
    entrant
}
