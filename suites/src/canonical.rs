//! The content of an XML document, read by a parser that is not ours.

use roxmltree::{Document, Node, NodeType, ParsingOptions};

/// A string that two documents share exactly if they have the same elements, attributes, text and
/// processing instructions. As in James Clark's canonical form, comments do not count.
pub(crate) fn canonical(xml: &str) -> Result<String, roxmltree::Error> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Ok(content(Document::parse_with_options(xml, options)?.root()))
}

fn content(node: Node) -> String {
    let children = || node.children().map(content).collect::<String>();
    match node.node_type() {
        NodeType::Root => children(),
        NodeType::Element => {
            let mut attributes: Vec<_> = node
                .attributes()
                .map(|a| format!(" {}={:?}", expanded(a.namespace(), a.name()), a.value()))
                .collect();
            attributes.sort();
            let name = expanded(node.tag_name().namespace(), node.tag_name().name());
            format!("<{name}{}>{}</{name}>", attributes.concat(), children())
        }
        NodeType::Text => node.text().unwrap_or("").replace('&', "&amp;").replace('<', "&lt;"),
        NodeType::PI => node.pi().map_or_else(String::new, |pi| {
            // roxmltree leaves the line ends of an instruction as they were written.
            let data = pi.value.unwrap_or("").replace("\r\n", "\n").replace('\r', "\n");
            format!("<?{} {data}?>", pi.target)
        }),
        NodeType::Comment => String::new(),
    }
}

fn expanded(namespace: Option<&str>, name: &str) -> String {
    namespace.map_or_else(|| name.to_owned(), |uri| format!("{{{uri}}}{name}"))
}

/// Drops from the suite's canonical form of `source` what is no node in XPath: the notations and
/// the processing instructions of the DTD.
pub(crate) fn without_dtd(canonical: &str, source: &str) -> String {
    let subset = internal_subset(source);
    let mut kept = String::new();
    let mut rest = canonical;
    loop {
        if let Some((instruction, after)) = rest.strip_prefix("<?").and_then(|r| r.split_once("?>"))
        {
            let target = instruction.split(' ').next().unwrap_or(instruction);
            if !subset.contains(&format!("<?{target}")) {
                kept += &format!("<?{instruction}?>");
            }
            rest = after;
        } else if let Some((_, after)) =
            rest.strip_prefix("<!DOCTYPE").and_then(|r| r.split_once("]>\n"))
        {
            rest = after;
        } else {
            return kept + rest;
        }
    }
}

/// The text from `<!DOCTYPE` to the first `]` that a `>` follows.
fn internal_subset(source: &str) -> &str {
    let Some((_, dtd)) = source.split_once("<!DOCTYPE") else { return "" };
    let end = dtd.match_indices(']').find(|(at, _)| dtd[at + 1..].trim_start().starts_with('>'));
    end.map_or("", |(at, _)| &dtd[..at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelling_does_not_count() {
        assert_eq!(
            canonical("<a y='2' x='1'>p<!--c--><![CDATA[<]]><b/></a>\n"),
            canonical(r#"<a x="1" y="2">&#112;&lt;<b></b></a>"#),
        );
    }

    #[test]
    fn content_counts() {
        for other in ["<a x=' '> </a>", "<a x='&#10;'/>", "<a/>", "<?p?><a x=' '/>"] {
            assert_ne!(canonical("<a x=' '/>"), canonical(other), "{other}");
        }
    }

    #[test]
    fn only_the_dtd_is_dropped() {
        let source = "<?p 1?><!DOCTYPE a [<?q 2?><!NOTATION n SYSTEM 'n'>] ><a><?q 3?></a>";
        let form = "<?p 1?><?q 2?><!DOCTYPE a [\n<!NOTATION n SYSTEM 'n'>\n]>\n<a><?q 3?></a>";
        assert_eq!(without_dtd(form, source), "<?p 1?><a><?q 3?></a>");
    }
}
