//! Text as LaTeX that reads right in any document, whatever its font encoding.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use crate::base::latex_symbols;
use crate::grammar::{Doc, Role};

/// The accents that LaTeX can put on a letter in its oldest encoding too.
const ACCENTS: &str =
    "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";

fn math_command(c: char) -> Option<String> {
    if ('𝒜'..='𝒵').contains(&c) {
        return Some(format!("mathcal{{{}}}", c.nfkc().collect::<String>()));
    }
    latex_symbols::command(c).map(str::to_owned)
}

fn is_plain_letter(c: char) -> bool {
    let is_accented = ('À'..='ž').contains(&c)
        && c.nfd()
            .last()
            .is_some_and(|accent| ACCENTS.contains(accent));
    is_accented || "ßæÆøØœŒłŁ".contains(c)
}

/// Any text as text. A character that pdflatex has no glyph for is written as its code point.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        let repeated = escaped.ends_with(c);
        let _ = match c {
            '%' | '&' | '#' | '$' | '_' | '{' | '}' => write!(escaped, "\\{c}"),
            // In the default encoding only the typewriter face has these where ASCII has them.
            '<' | '>' | '|' => write!(escaped, "\\texttt{{{c}}}"),
            '\\' | '^' | '~' | '"' | '`' => {
                write!(escaped, "{{}}\\texttt{{\\symbol{{{}}}}}", u32::from(c))
            }
            '°' => write!(escaped, "\\textdegree{{}}"),
            '§' => write!(escaped, "\\S{{}}"),
            '¶' => write!(escaped, "\\P{{}}"),
            '£' => write!(escaped, "\\pounds{{}}"),
            '©' => write!(escaped, "\\copyright{{}}"),
            '¿' => write!(escaped, "\\textquestiondown{{}}"),
            '¡' => write!(escaped, "\\textexclamdown{{}}"),
            // The oldest encoding has no guillemets.
            '«' => write!(
                escaped,
                "{{\\fontencoding{{T1}}\\selectfont\\guillemotleft}}"
            ),
            '»' => write!(
                escaped,
                "{{\\fontencoding{{T1}}\\selectfont\\guillemotright}}"
            ),
            // The typewriter face's @ is too like its 0.
            '@' => write!(escaped, "\\textsf{{@}}"),
            // Braces keep these from joining into dashes and quotation marks.
            '-' | ',' if repeated => write!(escaped, "{{}}{c}"),
            ' ' if repeated || escaped.is_empty() => write!(escaped, "\\ "),
            ' '..='~' => write!(escaped, "{c}"),
            '—' | '–' | '“' | '”' | '‘' | '’' => write!(escaped, "\\textrm{{{c}}}"),
            'ª' | 'º' | '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' => write!(
                escaped,
                "\\textsuperscript{{{}}}",
                c.nfkc().collect::<String>()
            ),
            _ if is_plain_letter(c) => write!(escaped, "{c}"),
            _ => match math_command(c) {
                Some(command) => write!(escaped, "\\ensuremath{{\\{command}}}"),
                None => write!(escaped, "[U+{:04X}]", u32::from(c)),
            },
        };
    }
    escaped
}

/// In code an apostrophe is a prime.
fn escape_code(text: &str) -> String {
    escape(text).replace('\'', "\\ensuremath{{}'}")
}

/// `e1'` as on paper, with its digits below and its primes above.
fn metavariable(text: &str) -> String {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    let digits: String = text[stem.len()..]
        .chars()
        .filter(char::is_ascii_digit)
        .collect();
    let primes = "'".repeat(text.len() - stem.len() - digits.len());
    if stem.is_empty() || text.starts_with('\'') {
        return escape_code(text);
    }
    let below = if digits.is_empty() {
        String::new()
    } else {
        format!("_{{{digits}}}")
    };
    format!(
        "$\\mbox{{\\rmfamily\\itshape {}\\/}}{below}{primes}$",
        escape(stem)
    )
}

/// In the typewriter face, with the redex underlined.
pub fn code(doc: &Doc) -> String {
    let is_slanted = |role| matches!(role, Role::Meta | Role::Abbreviation);
    let pieces: Vec<_> = doc.pieces().collect();
    let runs = pieces.chunk_by(|a, b| a.2.redex == b.2.redex).map(|run| {
        let piece = |joined: &[(&str, Role, _)]| match joined {
            [(text, Role::Meta, _)] => metavariable(text),
            [(text, Role::Abbreviation, _)] => format!("\\textit{{{}}}", escape(text)),
            _ => escape_code(&joined.iter().map(|(text, ..)| *text).collect::<String>()),
        };
        let text: String = run
            .chunk_by(|a, b| !is_slanted(a.1) && !is_slanted(b.1))
            .map(piece)
            .collect();
        if run[0].2.redex {
            format!("\\underline{{{text}}}")
        } else {
            text
        }
    });
    format!("\\texttt{{{}}}", runs.collect::<String>())
}
