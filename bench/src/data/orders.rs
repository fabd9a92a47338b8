//! Generated JSON: a shop's orders, with nesting, numbers, escapes and text that is not ASCII.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;

use crate::install;

const ORDERS: usize = 120_000;
const STATES: [&str; 4] = ["open", "paid", "shipped", "returned"];
const CITIES: [&str; 6] = ["Oslo", "São Paulo", "Kraków", "京都", "Nairobi", "Lima"];
const WORDS: [&str; 8] =
    ["leave", "at", "the", r#"\"blue\""#, "door", "before", r"noon\n", r"caf\u00e9"];

/// One object that has the orders in an array.
pub(crate) fn document(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("orders.json"), |output| {
        Ok(fs::write(output, format!("{{\"orders\": [\n  {}\n]}}\n", orders().join(",\n  ")))?)
    })
}

/// The same orders, one on each line.
pub(crate) fn lines(dir: &Path) -> Result<PathBuf> {
    install::once(dir.join("orders.jsonl"), |output| {
        Ok(fs::write(output, orders().join("\n") + "\n")?)
    })
}

fn orders() -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    (0..ORDERS).map(|id| order(id, &mut rng)).collect()
}

fn order(id: usize, rng: &mut Rng) -> String {
    let item = |rng: &mut Rng| {
        let (sku, count, cents) = (rng.u32(..1_000_000), rng.u32(1..10), rng.u32(100..50_000));
        format!(
            r#"{{"sku":"P{sku:06}","count":{count},"price":{}.{:02}}}"#,
            cents / 100,
            cents % 100
        )
    };
    let items: Vec<_> = (0..rng.u32(1..7)).map(|_| item(rng)).collect();
    let note: Vec<_> = (0..rng.u32(..24)).map(|_| WORDS[rng.u32(..8) as usize]).collect();
    let (state, city) = (STATES[rng.u32(..4) as usize], CITIES[rng.u32(..6) as usize]);
    let (customer, is_gift) = (rng.u32(..20_000), rng.bool());
    format!(
        r#"{{"id":{id},"state":"{state}","customer":{{"email":"c{customer}@example.org","address":{{"city":"{city}"}}}},"gift":{is_gift},"coupon":null,"items":[{}],"note":"{}"}}"#,
        items.join(","),
        note.join(" ")
    )
}
