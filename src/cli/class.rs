//! Finds the students, and the files of each, among the paths that `grade` is given.

use std::cell::RefCell;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use wildmatch::WildMatch;

use super::isolation;
use super::programs::read_program;
use crate::base::{Diagnostic, Source};
use crate::disk::{name_of, resolved};
use crate::exercises::handin::archive::Archive;
use crate::exercises::handin::class::{self, ClassEntry, ClassMember};
use crate::exercises::handin::{
    Container, FILE_BYTES, MOST_FILES, Obstacle, OpenedFile, STUDENT_BYTES,
};

/// A link may lead back up, so folders are followed only so deep.
const DEEPEST: usize = 8;

pub enum StudentFile {
    OnDisk(PathBuf),
    InArchive {
        archive: Rc<RefCell<Archive<BufReader<File>>>>,
        index: usize,
        path: String,
    },
    /// A folder that is not entered.
    TooDeep(PathBuf),
}

pub type Student = ClassMember<StudentFile>;
pub type Sources = Vec<Result<Rc<Source>, Diagnostic>>;

impl StudentFile {
    pub fn name(&self) -> String {
        match self {
            StudentFile::OnDisk(path) | StudentFile::TooDeep(path) => name_of(path),
            StudentFile::InArchive { path, .. } => path.clone(),
        }
    }

    /// `room` is how many more bytes the student's files may take.
    pub fn open(&self, room: &mut usize) -> Sources {
        let name = self.name();
        let bytes = match self {
            StudentFile::TooDeep(_) => Err(Obstacle::TooDeep),
            StudentFile::InArchive { archive, index, .. } => {
                archive.borrow_mut().read(*index, room)
            }
            StudentFile::OnDisk(path) => {
                let mut bytes = Vec::new();
                let file = Some(resolved(path))
                    .filter(|path| path.is_file())
                    .map(File::open);
                let read =
                    file.map(|file| file?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
                // What is plain, or missing, is read as a program is, with the same messages.
                if !matches!(read, Some(Ok(_))) || Container::of(&name, &bytes) == Container::Plain
                {
                    return vec![read_program(path)];
                }
                Ok(bytes)
            }
        };
        match bytes {
            Ok(bytes) => isolation::open(&name, &bytes)
                .iter()
                .map(OpenedFile::source)
                .collect(),
            Err(obstacle) => vec![Err(obstacle.diagnose(&name))],
        }
    }
}

/// The text of each of the student's files, within the limits for one student.
pub fn sources(student: &Student) -> Sources {
    let mut room = STUDENT_BYTES;
    let mut sources: Sources = student
        .files
        .iter()
        .take(MOST_FILES)
        .flat_map(|file| file.open(&mut room))
        .collect();
    if student.files.len() > MOST_FILES {
        sources.push(Err(Obstacle::TooManyFiles.diagnose(&student.name)));
    }
    sources
}

/// In the order of their names.
fn listing(folder: &Path) -> Vec<PathBuf> {
    let inside = folder.join(".").read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = inside.map(|entry| folder.join(entry.file_name())).collect();
    paths.sort_by_cached_key(|path| class::sort_key(&name_of(path)));
    paths
}

fn last_name(path: &Path) -> String {
    name_of(path.file_name().unwrap_or_default())
}

fn without_litter(folder: &Path) -> Vec<PathBuf> {
    let mut paths = listing(folder);
    paths.retain(|path| !class::is_litter(&last_name(path)));
    paths
}

fn files_under(path: PathBuf, depth: usize) -> Vec<StudentFile> {
    if path.is_file() {
        return vec![StudentFile::OnDisk(path)];
    }
    if path.is_dir() && (depth >= DEEPEST || path.is_symlink()) {
        return vec![StudentFile::TooDeep(path)];
    }
    without_litter(&path)
        .into_iter()
        .flat_map(|inner| files_under(inner, depth + 1))
        .collect()
}

/// The paths that `*` and `?` stand for. The shells of Windows leave them to the program.
/// A path that exists, or that matches nothing, stays as it is.
pub fn without_wildcards(path: &Path) -> Vec<PathBuf> {
    if path.exists() || !name_of(path).contains(['*', '?']) {
        return vec![path.to_owned()];
    }
    let mut found = vec![PathBuf::new()];
    for part in path.components() {
        let pattern = name_of(part);
        if !matches!(part, Component::Normal(_)) || !pattern.contains(['*', '?']) {
            found.iter_mut().for_each(|folder| folder.push(part));
            continue;
        }
        let wildcard = if cfg!(windows) {
            WildMatch::new_case_insensitive(&pattern)
        } else {
            WildMatch::new(&pattern)
        };
        let fits = |inner: &PathBuf| {
            let name = last_name(inner);
            wildcard.matches(&name) && (pattern.starts_with('.') || !name.starts_with('.'))
        };
        found = found
            .iter()
            .flat_map(|folder| listing(folder))
            .filter(fits)
            .collect();
    }
    found.retain(|path| path.exists());
    if found.is_empty() {
        vec![path.to_owned()]
    } else {
        found
    }
}

/// The entries of the path, if it is a zip that opens. One that does not is a student's, and is reported as that.
fn entries_of_zip(path: &Path) -> Option<Vec<ClassEntry<StudentFile>>> {
    path.extension()
        .filter(|extension| extension.eq_ignore_ascii_case("zip"))?;
    let mut archive = Archive::new(BufReader::new(File::open(path).ok()?)).ok()?;
    let files = archive.files();
    let archive = Rc::new(RefCell::new(archive));
    let file = |(index, path): (usize, String)| {
        (
            StudentFile::InArchive {
                archive: archive.clone(),
                index,
                path: path.clone(),
            },
            path,
        )
    };
    Some(class::entries_of(files.into_iter().map(file).collect()))
}

/// A student is a file or a subfolder of a folder or a zip, or else a file that is named. `own` are the teacher's
/// files, which are left out.
pub fn students(paths: &[PathBuf], own: &[&Path]) -> Vec<Student> {
    let own: Vec<PathBuf> = own
        .iter()
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let entry = |path: PathBuf| ClassEntry {
        path: name_of(&path),
        name: last_name(&path),
        is_folder: path.is_dir(),
        files: if path.is_dir() {
            files_under(path, 0)
        } else {
            vec![StudentFile::OnDisk(path)]
        },
    };
    let mut entries = Vec::new();
    for path in paths {
        let found = resolved(path);
        if found.is_dir() {
            let is_own =
                |inner: &PathBuf| inner.canonicalize().is_ok_and(|inner| own.contains(&inner));
            entries.extend(
                without_litter(&found)
                    .into_iter()
                    .filter(|inner| !is_own(inner))
                    .map(entry),
            );
        } else {
            entries.extend(entries_of_zip(&found).unwrap_or_else(|| vec![entry(path.clone())]));
        }
    }
    class::members(entries)
}
