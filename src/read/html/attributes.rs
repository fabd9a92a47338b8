//! Counts the attributes of a tag before html5ever, which is slow on very many, gets to them.

/// The number of attributes in the tag that `text` starts with, if it does. Repeated ones count too.
///
/// It follows the HTML standard, section 13.2.5, from the state "tag name" on.
pub(super) fn count_attributes(text: &[u8]) -> usize {
    let ([b'<', b'/', tag @ ..] | [b'<', tag @ ..]) = text else { return 0 };
    if !tag.first().is_some_and(u8::is_ascii_alphabetic) {
        return 0;
    }
    let ends_value = |byte: u8| byte.is_ascii_whitespace() || byte == b'>';
    let ends_name = |byte| ends_value(byte) || byte == b'/';
    let (mut rest, mut count) = (skip_to(tag, ends_name), 0);
    loop {
        rest = match skip_to(rest, |byte| !byte.is_ascii_whitespace() && byte != b'/') {
            [] | [b'>', ..] => return count,
            [_, name @ ..] => skip_to(name, |byte| ends_name(byte) || byte == b'='),
        };
        count += 1;
        if let Some(value) = rest.trim_ascii_start().strip_prefix(b"=") {
            rest = match value.trim_ascii_start() {
                [quote @ (b'"' | b'\''), value @ ..] => {
                    memchr::memchr(*quote, value).map_or(&[], |end| &value[end + 1..])
                }
                value => skip_to(value, ends_value),
            };
        }
    }
}

fn skip_to(text: &[u8], stops: impl Fn(u8) -> bool) -> &[u8] {
    &text[text.iter().position(|&byte| stops(byte)).unwrap_or(text.len())..]
}

#[test]
fn only_the_attributes_of_the_first_tag_count() {
    for (text, count) in [
        ("<p>a b", 0),
        ("<!-- a b -->", 0),
        ("< a b", 0),
        ("<p a b/c>d", 3),
        ("</p a", 1),
        ("<p a = 'b > c'd=\"e f\" g=h/i = j>k", 5),
        ("<p a='b c", 1),
    ] {
        assert_eq!(count_attributes(text.as_bytes()), count, "{text}");
    }
}
