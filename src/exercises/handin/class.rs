//! Tells whose each file is, by the names that course sites give to files and folders.

use unicode_normalization::UnicodeNormalization;

/// What LaTeX leaves beside a document.
const BY_PRODUCTS: [&str; 9] = [
    ".aux",
    ".log",
    ".out",
    ".toc",
    ".fls",
    ".fdb_latexmk",
    ".synctex.gz",
    ".sty",
    ".cls",
];

/// One student, with files of whatever kind the host has.
pub struct ClassMember<F> {
    pub name: String,
    pub files: Vec<F>,
}

/// A file or a folder at the top of a class.
pub struct ClassEntry<F> {
    /// It is the student's name where another student has the same.
    pub path: String,
    /// The last part of the path.
    pub name: String,
    pub is_folder: bool,
    pub files: Vec<F>,
}

/// Whether a system or an editor made the file, and no student.
pub fn is_litter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
        || BY_PRODUCTS.iter().any(|ending| name.ends_with(ending))
}

pub fn sort_key(name: &str) -> String {
    name.to_lowercase().nfd().collect()
}

/// The person and the number in a name that a course site made. Moodle's are like
/// `Ana Souza_1234_assignsubmission_file_`, and Canvas's like `souzaana_1234_56789_answers.docx`.
fn account(name: &str) -> Option<(&str, &str)> {
    if let Some((before, _)) = name.split_once("_assignsubmission_") {
        return before.rsplit_once('_');
    }
    let is_number = |part: &str| part.len() > 3 && part.chars().all(|c| c.is_ascii_digit());
    let parts: Vec<&str> = name.split('_').filter(|part| *part != "LATE").collect();
    match parts[..] {
        [person, number, file, _, ..]
            if is_number(number) && (is_number(file) || file == "text") =>
        {
            Some((person, number))
        }
        [person, number, "text.html"] if is_number(number) => Some((person, number)),
        _ => None,
    }
}

/// Each entry is a student, except that those of one account are one.
pub fn members<F>(entries: Vec<ClassEntry<F>>) -> Vec<ClassMember<F>> {
    let mut found: Vec<(Option<String>, String, ClassMember<F>)> = Vec::new();
    for entry in entries {
        let stem = entry
            .name
            .rsplit_once('.')
            .filter(|_| !entry.is_folder)
            .map_or(&*entry.name, |(stem, _)| stem);
        let (name, number) = account(&entry.name).map_or((stem, None), |(name, number)| {
            (name, Some(number.to_owned()))
        });
        let name: String = name.nfc().collect();
        match found
            .iter_mut()
            .find(|(own, _, member)| number.is_some() && *own == number && member.name == name)
        {
            Some((.., member)) => member.files.extend(entry.files),
            None => found.push((
                number,
                entry.path,
                ClassMember {
                    name,
                    files: entry.files,
                },
            )),
        }
    }
    let mut counts = rustc_hash::FxHashMap::<String, usize>::default();
    for (.., member) in &found {
        *counts.entry(member.name.to_lowercase()).or_default() += 1;
    }
    let distinct = |(_, path, member): (_, String, ClassMember<F>)| match counts
        [&member.name.to_lowercase()]
    {
        1 => member,
        _ => ClassMember {
            name: path,
            ..member
        },
    };
    found.into_iter().map(distinct).collect()
}

/// The entries of an archive, from the path of each of its files. One folder around everything is the class itself.
pub fn entries_of<F>(files: Vec<(F, String)>) -> Vec<ClassEntry<F>> {
    let top = |path: &str| path.split_once('/').map(|(top, _)| top.to_owned());
    let wrapper = files.first().and_then(|(_, path)| top(path));
    let wrapper = wrapper.filter(|wrapper| {
        account(wrapper).is_none()
            && files
                .iter()
                .all(|(_, path)| top(path).as_ref() == Some(wrapper))
    });
    let skipped = wrapper.map_or(0, |wrapper| wrapper.len() + 1);
    let mut entries: Vec<ClassEntry<F>> = Vec::new();
    for (file, path) in files {
        let folder = top(&path[skipped..]);
        match entries
            .iter_mut()
            .rev()
            .take(50)
            .find(|entry| entry.is_folder && Some(&entry.name) == folder.as_ref())
        {
            Some(entry) => entry.files.push(file),
            None => {
                let name = folder.clone().unwrap_or_else(|| path[skipped..].to_owned());
                entries.push(ClassEntry {
                    path: name.clone(),
                    name,
                    is_folder: folder.is_some(),
                    files: vec![file],
                });
            }
        }
    }
    entries
}
