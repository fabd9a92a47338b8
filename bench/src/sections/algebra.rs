//! Growth with the document, for closure, intersection and difference.
//!
//! Each query comes with XPath 1.0 that selects the same nodes. In both, `STEP` (in the algebra)
//! and `HOP` (in XPath) stand for one move in the direction in which the tree is long, `AHEAD` for
//! the axis of all such moves, and `BEHIND` for its converse.

use anyhow::Result;

use crate::data::shapes::{SHAPES, Shape};
use crate::race::Bench;
use crate::report::{self, Table, Target};
use crate::scaling::{self, Trees};

const ALGEBRA: &[(&str, &str)] = &[
    ("is(m)/(edge | next)+/is(b)", "//m//b | //m/following-sibling::*/descendant-or-self::b"),
    (
        "is(m)/(edge^-1 | next^-1)+",
        "//m/ancestor::* | //m/ancestor-or-self::*/preceding-sibling::*",
    ),
    ("is(b)/(edge^-1/edge & di)", "//*[preceding-sibling::b or following-sibling::b]"),
    (
        "is(a)/(di \\ (edge | next)+)",
        "//*[count(ancestor-or-self::a | ancestor-or-self::*/preceding-sibling::a) < count(//a)]",
    ),
    ("is(a)/((STEP^2)+ & (STEP^3)+)", "//*[BEHIND::*[position() mod 6 = 0][self::a]]"),
    ("is(c)/(STEP+ \\ (STEP^2)+)/is(a)", "//a[BEHIND::*[position() mod 2 = 1][self::c]]"),
    ("is(a)/(STEP+ \\ STEP+/is(m)/STEP+)/is(c)", "//c[BEHIND::*[self::a or self::m][1][self::a]]"),
    (
        "is(a)/((edge^-1)*/next+/edge* \\ STEP+)",
        "//*[count(preceding::a | BEHIND::a) > count(BEHIND::a)]",
    ),
    ("is(c)/((STEP^-1)+ & di & (STEP^-1)*/is(m)/(STEP^-1)+)", "//m[AHEAD::c]/BEHIND::*"),
    ("loop(STEP+/is(m)/(STEP^-1)+)", "//*[AHEAD::m]"),
    ("loop((STEP^2)+/is(m)/(STEP^-3)+)", "//m/BEHIND::*[position() mod 6 = 0]"),
    ("cp1(STEP+ & di/is(m))/b", "//*[not(AHEAD::m)]/b"),
    (
        "loop(STEP+/loop(b/edge^-1)/(STEP^-1)+) \\ p1(STEP+/is(m))",
        "//*[AHEAD::*[b]][not(AHEAD::m)]",
    ),
];

const XPATH: &[(&str, &str)] = &[
    ("//*[AHEAD::c except AHEAD::m/AHEAD::c]", "//*[count(AHEAD::c) > count(AHEAD::m/AHEAD::c)]"),
    ("//*[BEHIND::m except BEHIND::c/BEHIND::*]", "//m/AHEAD::*[not(BEHIND::c/BEHIND::m)]"),
    ("//*[following::b except AHEAD::b]", "//*[count(following::b | AHEAD::b) > count(AHEAD::b)]"),
    ("//*[(HOP)+/self::m except (HOP/HOP)+]", "//m/BEHIND::*[position() mod 2 = 1]"),
    ("//*[AHEAD::m ~= AHEAD::c/AHEAD::*]", "//*[AHEAD::c/AHEAD::m]"),
    (
        "//*[BEHIND::a ~= preceding::b/..]",
        "//*[count(BEHIND::a | preceding::b/..) < count(BEHIND::a) + count(preceding::b/..)]",
    ),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    println!("\n`-c` of queries in the algebra, with `--targets`, and in XPath.");
    for shape in &SHAPES {
        let trees = Trees::new(bench, shape)?;
        let table = Table::start([shape.name, "Answer", "100,000 elements", "A million", "Growth"]);
        let mut all = Vec::new();
        for (options, cases) in [(&["-L", "algebra", "--targets"][..], ALGEBRA), (&[], XPATH)] {
            for (query, same_nodes) in cases {
                let growth =
                    trees.measure(options, &fill(query, shape), &fill(same_nodes, shape))?;
                table.row([
                    format!("`{}`", growth.query),
                    growth.answer.clone(),
                    report::outcome(&growth.small),
                    report::outcome(&growth.large),
                    report::ratio(growth.ratio()),
                ]);
                all.push(growth);
            }
        }
        scaling::summarise(&all, &[Target::AtMost(2.0)]);
    }
    Ok(())
}

fn fill(template: &str, shape: &Shape) -> String {
    let [ahead, behind] = shape.long_axes;
    template
        .replace("STEP", shape.algebra_step)
        .replace("HOP", shape.xpath_step)
        .replace("AHEAD", ahead)
        .replace("BEHIND", behind)
}
