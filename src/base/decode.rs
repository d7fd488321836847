//! Files as people save them: encodings, line ends, and the characters that a PDF pastes.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The bytes are not text in any encoding that is read.
#[derive(Debug, PartialEq, Eq)]
pub struct NotText;

/// UTF-16 is known by its byte-order mark, or by the zero bytes beside ASCII letters.
pub fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != encoding_rs::UTF_8).then_some(encoding);
    }
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |offset| {
        sample
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let mostly = |many: usize, few: usize| many * 4 > sample.len() && few * 8 <= many;
    if mostly(zeros(1), zeros(0)) {
        Some(UTF_16LE)
    } else {
        mostly(zeros(0), zeros(1)).then_some(UTF_16BE)
    }
}

pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match (utf16_encoding(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode(bytes).0.into_owned(),
        (None, Ok(text)) => text.to_owned(),
        (None, Err(_)) if is_damaged_utf8(bytes) => with_stray_bytes(bytes),
        (None, Err(_)) => WINDOWS_1252.decode(bytes).0.into_owned(),
    };
    let controls = text
        .chars()
        .filter(|c| c.is_control() && !c.is_whitespace())
        .count();
    if text.contains('\0') || (controls > 4 && controls * 20 > text.len()) {
        Err(NotText)
    } else {
        Ok(text)
    }
}

/// Whether the bytes hold accents or symbols in UTF-8. Text in Windows-1252 can be valid UTF-8 here and
/// there by chance, but it then gives letters of other scripts.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let is_likely = |c| matches!(c, '\u{a0}'..='ÿ' | '\u{300}'..='ω' | '\u{2000}'..='\u{2bff}' | '\u{feff}' | '𝐀'..='𝟿');
    bytes
        .utf8_chunks()
        .any(|chunk| chunk.valid().contains(is_likely))
}

/// Reads UTF-8, and takes each byte that does not belong to it for a character of Windows-1252.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The text as an editor shows it: with `\n` for each line end, and no byte-order mark.
pub fn as_written(text: &str) -> String {
    // Old DOS editors end a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// The lines of a script or a paste, each as it was written.
pub fn lines(text: &str) -> Vec<String> {
    as_written(text)
        .split_terminator(|c| c == '\n' || is_other_line_end(c))
        .map(str::to_owned)
        .collect()
}

/// A place at which tidying has changed the length of a text: the offsets just after it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift {
    pub tidy: usize,
    pub written: usize,
}

/// One spelling for each line end, space, minus sign, prime and accent.
pub fn tidy(text: &str) -> String {
    let written = as_written(text);
    tidy_with_shifts(&written).map_or(written, |(tidied, _)| tidied)
}

/// The tidy form of a text from [`as_written`], or `None` if it is tidy already.
pub fn tidy_with_shifts(written: &str) -> Option<(String, Vec<Shift>)> {
    if written.is_ascii() && !written.contains(['\u{b}', '\u{c}']) {
        return None;
    }
    let mut tidied = String::with_capacity(written.len());
    let mut shifts = Vec::new();
    let mut rest = written;
    while let Some(first) = rest.chars().next() {
        // A letter is composed with the accents that follow it.
        let after = rest[first.len_utf8()..].trim_start_matches(is_combining_mark);
        let letter = &rest[..rest.len() - after.len()];
        let before = tidied.len();
        if letter.len() == 1 {
            push_tidy(&mut tidied, first);
        } else {
            for c in letter.nfc() {
                push_tidy(&mut tidied, c);
            }
        }
        if tidied.len() - before != letter.len() {
            shifts.push(Shift {
                tidy: tidied.len(),
                written: written.len() - after.len(),
            });
        }
        rest = after;
    }
    (tidied != written).then_some((tidied, shifts))
}

/// Characters that take no room, and mean nothing in a program.
pub fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'
    )
}

/// Characters that end a line for the parser, though an editor starts no new line at them.
fn is_other_line_end(c: char) -> bool {
    matches!(c, '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn push_tidy(tidied: &mut String, c: char) {
    match c {
        ' '..='~' => tidied.push(c),
        '\u{2010}'..='\u{2013}' | '−' => tidied.push('-'),
        '′' | '’' | '‘' | 'ʹ' | 'ʼ' | '´' => tidied.push('\''),
        '″' => tidied.push_str("''"),
        '“' | '”' => tidied.push('"'),
        '∗' => tidied.push('*'),
        '\u{3008}' => tidied.push('⟨'),
        '\u{3009}' => tidied.push('⟩'),
        '\u{2206}' => tidied.push('Δ'),
        '\u{fb00}'..='\u{fb06}' | '₀'..='₉' => tidied.extend(c.nfkc()),
        c if is_invisible(c) => {}
        c if is_other_line_end(c) => tidied.push('\n'),
        c if c.is_whitespace() && !c.is_ascii() => tidied.push(' '),
        c => tidied.push(c),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "let número = 1";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"let n\xfamero = 1".to_vec(),
            "let\u{a0}nu\u{301}mero = 1".into(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes).map(|text| tidy(&text)).as_deref(), Ok(text));
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_of_utf8_whole() {
        let bytes = [&b"// a\xe7\xe3o\n"[..], "1 ⟶ 2".as_bytes()].concat();
        assert_eq!(decode(&bytes).as_deref(), Ok("// ação\n1 ⟶ 2"));
        // These three bytes are also one Chinese character in UTF-8.
        assert_eq!(
            decode(b"\xe9\xa0\xa0 \xe3").as_deref(),
            Ok("é\u{a0}\u{a0} ã")
        );
    }

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(
            decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0"),
            Err(NotText)
        );
    }
}
