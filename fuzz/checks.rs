//! What the fuzz targets check, besides that nothing panics or hangs.

use std::sync::LazyLock;

use treeski::{Document, Documents, Format, Language, Query, QueryOptions, ReadOptions};

/// Reads the documents of some bytes. Each node's path must select just that node.
pub fn documents(bytes: &[u8], options: &ReadOptions) {
    static EVERY_NODE: LazyLock<Query> = LazyLock::new(|| Query::new("//node() | //@*").unwrap());
    let Ok(documents) = Documents::parse(bytes, options) else { return };
    for document in documents.flatten() {
        let nodes: Vec<_> = EVERY_NODE.select(&document).unwrap().collect();
        for node in &nodes {
            std::hint::black_box((node.text(), node.line()));
        }
        if let Some(node) = nodes.last()
            && let Ok(path) = Query::new(&node.path())
        {
            assert_eq!(path.select(&document).unwrap().collect::<Vec<_>>(), [*node]);
        }
    }
}

pub fn format(bytes: &[u8], format: Format) {
    documents(bytes, &ReadOptions::new().format(format));
}

/// Compiles a query, runs it and writes it in each language.
pub fn query(text: &str, language: Language) {
    static DOCUMENT: LazyLock<Document> = LazyLock::new(|| {
        Document::parse("<a k='1'>x<b><a/>2<c k='y'/></b><!--c--><b>z</b></a>").unwrap()
    });
    match Query::with_options(text, &QueryOptions::new().language(language)) {
        Err(error) => drop(error.to_string()),
        Ok(query) => {
            drop(query.evaluate(&DOCUMENT));
            for language in [Language::XPath, Language::Algebra, Language::Rules] {
                drop(query.translate(language));
            }
            drop(query.to_sql());
        }
    }
}
