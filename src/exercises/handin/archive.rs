//! Zip archives, unpacked in memory and within limits. No name in one is ever used as a path on the disk.

use std::io::{Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::markup::MarkupElement;
use super::{FILE_BYTES, Obstacle, STUDENT_BYTES, class};
use crate::base::decode;

pub struct Archive<R> {
    zip: ZipArchive<R>,
    /// How many more bytes the parts of a document may take.
    room_for_parts: usize,
}

impl<R: Read + Seek> Archive<R> {
    pub fn new(reader: R) -> Result<Self, Obstacle> {
        let zip = ZipArchive::new(reader).map_err(|_| Obstacle::Damaged)?;
        Ok(Archive {
            zip,
            room_for_parts: STUDENT_BYTES,
        })
    }

    pub fn has(&self, path: &str) -> bool {
        self.zip.index_for_name(path).is_some()
    }

    /// The index and the path of each file that is not litter, in the order of the paths.
    pub fn files(&mut self) -> Vec<(usize, String)> {
        let mut files = Vec::new();
        for index in 0..self.zip.len() {
            let listed = self.zip.name_for_index(index).unwrap_or("").to_owned();
            // Many programs write names in UTF-8 without saying so.
            let raw = self
                .zip
                .by_index_raw(index)
                .ok()
                .and_then(|file| String::from_utf8(file.name_raw().to_vec()).ok());
            let path = raw.unwrap_or(listed).replace('\\', "/");
            let parts: Vec<&str> = path
                .split('/')
                .filter(|part| !["", ".", ".."].contains(part))
                .collect();
            if !path.ends_with('/')
                && !parts.is_empty()
                && !parts.iter().any(|part| class::is_litter(part))
            {
                files.push((index, parts.join("/")));
            }
        }
        files.sort_by_cached_key(|(_, path)| class::sort_key(path));
        files
    }

    /// What an entry holds, which is taken out of `room`. The size that the archive states is not trusted.
    pub fn read(&mut self, index: usize, room: &mut usize) -> Result<Vec<u8>, Obstacle> {
        let file = self.zip.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Obstacle::Locked,
            _ => Obstacle::Damaged,
        })?;
        let most = FILE_BYTES.min(*room);
        let mut bytes = Vec::new();
        let read = file.take(most as u64 + 1).read_to_end(&mut bytes);
        *room = room.saturating_sub(bytes.len());
        match read {
            Ok(length) if length <= most => Ok(bytes),
            Ok(_) => Err(Obstacle::TooLarge),
            Err(_) => Err(Obstacle::Damaged),
        }
    }

    /// A part of a docx or an odt, if it has that part.
    pub(super) fn xml(&mut self, path: &str) -> Result<Option<MarkupElement>, Obstacle> {
        let Some(index) = self.zip.index_for_name(path) else {
            return Ok(None);
        };
        let mut room = self.room_for_parts;
        let bytes = self.read(index, &mut room);
        self.room_for_parts = room;
        let text = decode::decode(&bytes?).map_err(|_| Obstacle::Damaged)?;
        MarkupElement::from_xml(&text).map(Some)
    }
}
