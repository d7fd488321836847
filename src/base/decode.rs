//! Files as people save them: encodings, line ends, and the characters that a PDF pastes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The bytes are not text in any encoding that is read.
#[derive(Debug, PartialEq, Eq)]
pub struct NotText;

/// UTF-16 is known by its byte-order mark, or by the zero bytes beside ASCII letters.
pub fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != encoding_rs::UTF_8).then_some(encoding);
    }
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |offset| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |many: usize, few: usize| many * 4 > sample.len() && few * 8 <= many;
    if mostly(zeros(1), zeros(0)) { Some(UTF_16LE) } else { mostly(zeros(0), zeros(1)).then_some(UTF_16BE) }
}

pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match (utf16_encoding(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode(bytes).0.into_owned(),
        (None, Ok(text)) => text.to_owned(),
        (None, Err(_)) => WINDOWS_1252.decode(bytes).0.into_owned(),
    };
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || (controls > 4 && controls * 20 > text.len()) { Err(NotText) } else { Ok(text) }
}

/// One spelling for each line end, space, minus sign, prime and accent.
pub fn tidy(text: &str) -> String {
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    if text.is_ascii() && !text.contains(['\r', '\u{b}', '\u{c}']) {
        return text.to_owned();
    }
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").into();
    }
    if is_nfc_quick(text.chars()) != IsNormalized::Yes {
        text = text.nfc().collect::<String>().into();
    }
    let mut tidied = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            ' '..='~' => tidied.push(c),
            '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => tidied.push('\n'),
            '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => {}
            '\u{2010}'..='\u{2013}' | '−' => tidied.push('-'),
            '′' | '’' | '‘' | 'ʹ' | 'ʼ' | '´' => tidied.push('\''),
            '″' => tidied.push_str("''"),
            '“' | '”' => tidied.push('"'),
            '∗' => tidied.push('*'),
            '\u{3008}' => tidied.push('⟨'),
            '\u{3009}' => tidied.push('⟩'),
            '\u{2206}' => tidied.push('Δ'),
            '\u{fb00}'..='\u{fb06}' | '₀'..='₉' => tidied.extend(c.nfkc()),
            c if c.is_whitespace() && !c.is_ascii() => tidied.push(' '),
            c => tidied.push(c),
        }
    }
    tidied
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
    fn a_binary_file_is_not_text() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0"), Err(NotText));
    }
}
