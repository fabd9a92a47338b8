//! Reading each tool's output into one form, so that none is called wrong for its way of printing.

use std::fmt::Write;

use anyhow::Result;
use roxmltree::{Document, Node};

/// Turns a command's output into a short string that is the same for every right tool.
pub(crate) type Reader = fn(&str) -> Result<String>;

/// What a query prints.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// One number, string or Boolean.
    Scalar,
    /// The string value of each node.
    Text,
    /// Each element as XML.
    Markup,
}

impl Form {
    pub(crate) fn reader(self) -> Reader {
        match self {
            Self::Scalar => scalar,
            Self::Text => text,
            Self::Markup => markup,
        }
    }
}

/// A scalar, with one spelling for each number.
pub(crate) fn scalar(output: &str) -> Result<String> {
    let value = output.trim();
    Ok(value.parse().map_or_else(|_| value.to_owned(), |number: f64| number.to_string()))
}

/// Lines of text, whatever the space around them.
pub(crate) fn text(output: &str) -> Result<String> {
    Ok(digest(output.lines().map(str::trim).filter(|line| !line.is_empty()), "lines"))
}

/// Text nodes or attributes, printed as XML, read as [`text`] reads their values.
pub(crate) fn escaped_text(output: &str) -> Result<String> {
    let mut xml = String::from("<results>");
    for line in output.lines() {
        if line.starts_with(' ') && line.contains("=\"") && line.ends_with('"') {
            write!(xml, "<attribute{line}/>")?;
        } else {
            write!(xml, "<text>{line}</text>")?;
        }
    }
    xml += "</results>";
    let document = Document::parse(&xml)?;
    let values = document.root_element().children().filter_map(|node| {
        node.attributes().next().map(|attribute| attribute.value()).or(node.text())
    });
    text(&values.collect::<Vec<_>>().join("\n"))
}

/// A list of elements, whatever their quotes, escapes, order of attributes and space around text.
pub(crate) fn markup(output: &str) -> Result<String> {
    let xml = format!("<results>{output}</results>");
    let document = Document::parse(&xml)?;
    let results = document.root_element().children().filter(|node| !is_blank(node));
    Ok(digest(results.map(content), "items"))
}

fn is_blank(node: &Node) -> bool {
    node.is_text() && node.text().is_none_or(|text| text.trim().is_empty())
}

/// The nodes of a subtree in document order, each with its depth.
fn content(top: Node) -> String {
    let describe = |node: Node| {
        let mut attributes: Vec<_> = node.attributes().map(|a| (a.name(), a.value())).collect();
        attributes.sort_unstable();
        let attributes: String =
            attributes.iter().map(|(name, value)| format!("{name}\0{value}\0")).collect();
        let text = node.text().filter(|_| !node.is_element()).unwrap_or("");
        // Line ends in comments reach us as they were written.
        let text = text.trim().replace("\r\n", "\n");
        format!("{}\0{}\0{attributes}{text}\0", node.ancestors().count(), node.tag_name().name())
    };
    top.descendants().filter(|node| !is_blank(node)).map(describe).collect()
}

/// The number of items and their FNV-1a hash, which is fixed by its definition and so can be
/// written down as a right answer.
fn digest(items: impl Iterator<Item = impl AsRef<str>>, noun: &str) -> String {
    let (mut count, mut hash) = (0, 0x811c_9dc5_u32);
    for item in items {
        count += 1;
        for byte in item.as_ref().bytes().chain([b'\n']) {
            hash = (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }
    format!("{count} {noun} #{hash:08x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_of_printing_agree() -> Result<()> {
        assert_eq!(scalar("4.3242008E7")?, scalar("43242008\n")?);
        assert_eq!(escaped_text("a &amp; b\n k=\"&#xE9;\"\n")?, text("a & b\né")?);
        assert_eq!(
            markup("<a y='2' x='1'>\n<b></b></a>\n")?,
            markup(r#"<a x="1" y="2"><b/></a>"#)?
        );
        Ok(())
    }

    #[test]
    fn different_results_differ() -> Result<()> {
        assert_ne!(text("a\nb\n")?, text("b\na\n")?);
        for other in ["<a><b/><c/></a>", "<a><b><c k=''/></b></a>", "<a><b><c>t</c></b></a>"] {
            assert_ne!(markup("<a><b><c/></b></a>")?, markup(other)?, "{other}");
        }
        Ok(())
    }
}
