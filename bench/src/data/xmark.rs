//! An auction site in the shape of XMark (Schmidt et al., "XMark: A Benchmark for XML Data
//! Management"), with the parts that XPathMark's queries reach.

use std::fmt::Display;
use std::ops::RangeInclusive;

use fastrand::Rng;

const DTD: &str = "<!DOCTYPE site [
<!ATTLIST item id ID #REQUIRED>
<!ATTLIST person id ID #REQUIRED>
<!ATTLIST open_auction id ID #REQUIRED>
]>
";
const REGIONS: [&str; 6] = ["africa", "asia", "australia", "europe", "namerica", "samerica"];
const CITIES: &[&str] = &["Dallas", "Lagos", "Lima", "Oslo", "Perth"];
const WORDS: &[&str] = &[
    "amber",
    "brass",
    "candle",
    "dangerous",
    "eros",
    "fine",
    "gilded",
    "harbour",
    "ivory",
    "jade",
    "kettle",
    "linen",
    "mirror",
    "noble",
    "oak",
    "passion",
    "quill",
    "rare",
    "silver",
    "timber",
    "urn",
    "velvet",
    "worn",
    "yarn",
    "café",
    "&amp;",
];

/// The site with `size` items in each region, and auctions and people in proportion.
pub(crate) fn document(size: u32, seed: u64) -> String {
    let mut site = Site {
        xml: DTD.to_owned(),
        rng: Rng::with_seed(seed),
        items: size * REGIONS.len() as u32,
        people: size * 7,
        auctions: size * 3,
    };
    site.element("site", |site| {
        site.element("regions", |site| {
            for (index, region) in (0..).zip(REGIONS) {
                site.element(region, |site| (0..size).for_each(|id| site.item(index * size + id)));
            }
        });
        site.element("people", |site| (0..site.people).for_each(|id| site.person(id)));
        site.element("open_auctions", |site| {
            (0..site.auctions).for_each(|id| site.open_auction(id))
        });
        site.element("closed_auctions", |site| {
            (0..site.auctions).for_each(|_| site.closed_auction())
        });
    });
    site.xml
}

struct Site {
    xml: String,
    rng: Rng,
    items: u32,
    people: u32,
    auctions: u32,
}

/// The parts of the site.
impl Site {
    fn item(&mut self, id: u32) {
        self.element(&format!("item id=\"item{id}\""), |site| {
            site.choice("location", CITIES);
            site.number("quantity", 1..=5);
            site.element("name", |site| site.words(2));
            // A few descriptions run to many thousands of characters.
            let length = if site.one_in(100) { 1000 } else { 20 };
            site.description(length);
        });
    }

    fn person(&mut self, id: u32) {
        self.element(&format!("person id=\"person{id}\""), |site| {
            site.leaf("name", format_args!("Person {id}"));
            site.leaf("emailaddress", format_args!("mailto:person{id}@example.org"));
            site.maybe(|site| site.number("phone", 1_000_000..=9_999_999));
            site.maybe(|site| site.element("address", |site| site.choice("city", CITIES)));
            site.maybe(|site| site.leaf("homepage", format_args!("https://example.org/{id}")));
            site.maybe(|site| site.number("creditcard", 1000..=9999));
            site.maybe(Self::profile);
            site.maybe(|site| site.watches(id));
        });
    }

    fn profile(&mut self) {
        // Some incomes are as low as prices, so that a join of the two finds something.
        let most = if self.one_in(4) { 400 } else { 200_000 };
        let income = money(self.rng.u32(1..=most));
        let tag = if self.one_in(5) { "profile" } else { &format!("profile income=\"{income}\"") };
        self.element(tag, |site| {
            site.maybe(|site| site.choice("gender", &["female", "male"]));
            site.maybe(|site| site.number("age", 14..=80));
        });
    }

    fn watches(&mut self, person: u32) {
        self.element("watches", |site| {
            site.repeat(0..=4, |site| site.reference("watch", "open_auction", site.auctions));
            if person < site.auctions && site.one_in(10) {
                // This person's own auction.
                site.element(&format!("watch open_auction=\"open_auction{person}\""), |_| {});
            }
        });
    }

    fn open_auction(&mut self, id: u32) {
        self.element(&format!("open_auction id=\"open_auction{id}\""), |site| {
            let mut price = site.rng.u32(1..=100);
            let mut increase = 0;
            site.leaf("initial", money(price));
            site.repeat(0..=8, |site| {
                increase = site.rng.u32(1..=100);
                price += increase;
                site.element("bidder", |site| {
                    site.date("date");
                    site.reference("personref", "person", site.people);
                    site.leaf("increase", money(increase));
                });
            });
            // Some auctions wrongly give the last increase as their price.
            let current = if site.one_in(10) { increase } else { price };
            site.leaf("current", money(current));
            site.reference("itemref", "item", site.items);
            site.element(&format!("seller person=\"person{id}\""), |_| {});
            site.annotation();
            site.element("interval", |site| {
                site.date("start");
                site.date("end");
            });
        });
    }

    fn closed_auction(&mut self) {
        self.element("closed_auction", |site| {
            site.reference("seller", "person", site.people);
            site.reference("buyer", "person", site.people);
            site.reference("itemref", "item", site.items);
            site.number("price", 1..=500);
            site.date("date");
            site.annotation();
        });
    }

    fn annotation(&mut self) {
        self.element("annotation", |site| {
            site.reference("author", "person", site.people);
            site.description(20);
        });
    }

    fn description(&mut self, length: u32) {
        self.element("description", |site| site.block(length, 2));
    }

    /// A text, or lists nested up to `depth` deep.
    fn block(&mut self, length: u32, depth: u32) {
        if depth > 0 && self.one_in(3) {
            self.element("parlist", |site| {
                site.repeat(1..=4, |site| {
                    site.element("listitem", |site| site.block(length, depth - 1))
                });
            });
        } else {
            self.element("text", |site| site.phrases(length, 2));
        }
    }

    /// Runs of up to `length` words, with markup nested up to `depth` deep.
    fn phrases(&mut self, length: u32, depth: u32) {
        self.repeat(1..=4, |site| {
            let count = site.rng.u32(1..=length);
            site.words(count);
            site.xml += " ";
            if depth > 0 && site.one_in(3) {
                let name = site.pick(&["bold", "emph", "keyword"]);
                site.element(name, |site| site.phrases(4, depth - 1));
            }
        });
    }
}

/// Markup and chance.
impl Site {
    /// `tag` is the name, and any attributes after it.
    fn element(&mut self, tag: &str, content: impl FnOnce(&mut Self)) {
        self.xml.extend(["<", tag, ">"]);
        content(self);
        let name = tag.split_once(' ').map_or(tag, |(name, _)| name);
        self.xml.extend(["</", name, ">\n"]);
    }

    fn leaf(&mut self, name: &str, text: impl Display) {
        self.element(name, |site| site.xml += &text.to_string());
    }

    /// An element that refers to one of the `count` elements named `target`.
    fn reference(&mut self, name: &str, target: &str, count: u32) {
        let id = self.rng.u32(..count);
        self.element(&format!("{name} {target}=\"{target}{id}\""), |_| {});
    }

    fn number(&mut self, name: &str, range: RangeInclusive<u32>) {
        let number = self.rng.u32(range);
        self.leaf(name, number);
    }

    fn date(&mut self, name: &str) {
        let [month, day, year] = [1..=12, 1..=28, 1998..=2001].map(|range| self.rng.u32(range));
        self.leaf(name, format_args!("{month:02}/{day:02}/{year}"));
    }

    fn choice(&mut self, name: &str, texts: &[&str]) {
        let text = self.pick(texts);
        self.leaf(name, text);
    }

    fn words(&mut self, count: u32) {
        let words: Vec<_> = (0..count).map(|_| self.pick(WORDS)).collect();
        self.xml += &words.join(" ");
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn repeat(&mut self, times: RangeInclusive<u32>, mut part: impl FnMut(&mut Self)) {
        (0..self.rng.u32(times)).for_each(|_| part(self));
    }

    fn maybe(&mut self, part: impl FnMut(&mut Self)) {
        self.repeat(0..=1, part);
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.rng.u32(..chances) == 0
    }
}

/// Amounts are whole quarters, whose sums are exact in any order.
fn money(quarters: u32) -> String {
    format!("{:.2}", f64::from(quarters) / 4.0)
}
