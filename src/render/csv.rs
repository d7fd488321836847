//! Marks for a spreadsheet.

use crate::base::Locale;

/// A number with at most two decimals. A Brazilian spreadsheet writes them after a comma.
pub fn number(value: f64) -> String {
    let text = ((value * 100.0).round() / 100.0 + 0.0).to_string();
    if Locale::current() == Locale::Portuguese {
        text.replace('.', ",")
    } else {
        text
    }
}

/// A spreadsheet runs a cell that begins as a formula does, unless an apostrophe comes first.
fn as_text(cell: &str) -> String {
    let cell: String = cell
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if cell.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{cell}")
    } else {
        cell
    }
}

/// The byte-order mark tells Excel that the text is UTF-8.
pub fn table(rows: &[Vec<String>]) -> String {
    let delimiter = if Locale::current() == Locale::Portuguese {
        b';'
    } else {
        b','
    };
    // A spreadsheet that parts cells by the other mark must not find a formula after one.
    let needs_quotes = rows.iter().any(|row| row[0].contains([',', ';']));
    let quotes = if needs_quotes {
        csv::QuoteStyle::NonNumeric
    } else {
        csv::QuoteStyle::Necessary
    };
    let mut writer = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .quote_style(quotes)
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    for row in rows {
        let _ = writer.write_record(row.iter().map(|cell| as_text(cell)));
    }
    format!(
        "\u{feff}{}",
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default())
    )
}
