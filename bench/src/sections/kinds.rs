//! Queries on text, attributes, counts and string values, in large files of other kinds than mame.

use anyhow::Result;

use crate::compare::{self, Case, Extra};
use crate::data;
use crate::peers::Peer;
use crate::race::Bench;
use crate::report::Target::AtLeast;

/// Each answer is the one that xmllint and Saxon-HE agree on.
const KANJIDIC: &[Case] = &[
    Case::scalar("count(//reading)", "86498"),
    Case::scalar("count(//meaning[contains(., 'water')])", "115"),
    Case::scalar("count(//character[reading_meaning/rmgroup/reading = 'スイ'])", "110"),
    Case::scalar("count(//meaning[@m_lang = 'fr'])", "7643"),
    Case::scalar("count(//dic_ref[@dr_type = 'moro' and @m_vol > 6])", "3464"),
    Case::scalar("count(//rmgroup[count(meaning) > 10])", "1464"),
    Case::scalar("sum(//character[misc/grade <= 6]/misc/stroke_count[1])", "9662"),
    Case::scalar(
        "string(//character[literal = '水']/codepoint/cp_value[@cp_type = 'ucs'])",
        "6c34",
    ),
    Case::scalar("count(//character[contains(., 'mountain')])", "67"),
];

/// Each answer is pugixml's.
const SCAP: &[Case] = &[
    Case::scalar("count(//xccdf-1.2:reference)", "44227"),
    Case::scalar("count(//xccdf-1.2:Rule[@severity = 'high'])", "75"),
    Case::scalar("count(//xccdf-1.2:Rule[contains(xccdf-1.2:description, 'password')])", "55"),
    Case::scalar("count(//xccdf-1.2:fix[contains(., 'systemctl')])", "134"),
    Case::scalar("count(//xccdf-1.2:Rule[count(xccdf-1.2:reference) > 50])", "400"),
    Case::scalar("count(//xccdf-1.2:reference[. = 'CM-6(a)'])", "599"),
    Case::scalar("count(//*[local-name() = 'title'])", "5415"),
    Case::scalar(
        "string(//oval-def:definition[@id = 'oval:ssg-sudo_add_noexec:def:1']/@class)",
        "compliance",
    ),
];

/// Each answer is pugixml's.
const HELP: &[Case] = &[
    Case::scalar("count(//p)", "115769"),
    Case::scalar("count(//p[contains(., 'Bluetooth')])", "2302"),
    Case::scalar("count(//link[@type = 'guide'])", "16050"),
    Case::scalar("count(//page[@style = 'task'][info/revision/@status = 'final'])", "3906"),
    Case::scalar("count(//steps[count(item) > 5])", "1824"),
    Case::scalar("count(//credit[name = 'Shaun McCance'])", "3006"),
    Case::scalar("count(//page[contains(., 'firewall')])", "107"),
    Case::scalar("string(//page[@id = 'files-lost']/title)", "Find a lost file"),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let (dir, mut peers) = (bench.dir(), Peer::chosen(bench)?);
    for (file, cases) in
        [(data::kanjidic(dir)?, KANJIDIC), (data::scap(dir)?, SCAP), (data::help(dir)?, HELP)]
    {
        let alone: Extra = ("treeski -j 1", &|case| case.ours(bench, &["-j", "1"], &file));
        let rows = compare::table_beside(&peers, bench, &file, cases, &[alone])?;
        compare::summarise_lead(&rows, &[AtLeast(4.0)], &[AtLeast(2.5)]);
        compare::summarise_lead_alone(&rows);
        // The later files have namespaces, and only these two match names as they are written.
        peers.retain(|(_, peer)| matches!(peer, Peer::Pugixml(_) | Peer::Sxq(_)));
    }
    Ok(())
}
