//! Putting a file together.

use std::collections::HashSet;

use super::archive::ArchiveWriter;
use super::flatten::flatten;
use super::inline::Inliner;
use super::links;
use super::manifest::Manifest;
use super::style_names::needed_by;
use super::xml_file::{
    AUTOMATIC_STYLES, FONT_FACES, MASTER_STYLES, META_SECTION, NAMED_STYLES, SETTINGS_SECTION, XmlFile,
};
use super::{
    CONTENT, Format, MANIFEST, META, MIMETYPE, Package, Picture, REWRITTEN, SETTINGS, STYLES, Source, Styles, Zipped,
};
use crate::model::FileError;
use lychgate_xml::is_xml_char;

/// A file that has been written.
pub(crate) struct Saved {
    pub(crate) bytes: Vec<u8>,
    /// The paths of the parts that its format has no place for.
    pub(crate) omitted: Vec<String>,
}

impl Package {
    /// The body, with the relative links that edits have set leading out of a zipped package.
    pub(crate) fn with_links_outside(&self, body: String) -> String {
        let Some(zipped) = self.zipped() else { return body };
        let paths: Vec<String> = zipped.others.paths().collect();
        links::lead_outside(&body, &paths.iter().map(String::as_str).collect()).into_owned()
    }

    /// Writes a whole file. `body` is the output of [`Writer::fragment`](lychgate_xml::Writer::fragment).
    ///
    /// A picture whose path is taken is skipped. Equal arguments give equal bytes.
    pub(crate) fn save(
        &self,
        format: Format,
        styles: &Styles,
        pictures: &[Picture],
        body: &str,
    ) -> Result<Vec<u8>, FileError> {
        Ok(self.write(format, styles, pictures, body)?.bytes)
    }

    /// The same, and tells what the format has no place for.
    pub(crate) fn write(
        &self,
        format: Format,
        styles: &Styles,
        pictures: &[Picture],
        body: &str,
    ) -> Result<Saved, FileError> {
        let whole = |bytes| Saved { bytes, omitted: Vec::new() };
        if let Some(Picture { path, .. }) = pictures.iter().find(|picture| !Picture::is_safe_path(&picture.path)) {
            return Err(FileError::Invalid(format!("{path:?} is not a safe path for a picture")));
        }
        // Fonts that were pasted lie among the styles.
        let (fonts, named): (Vec<_>, Vec<_>) =
            styles.named.iter().cloned().partition(|x| &*x.name == "style:font-face");
        match &*self.0 {
            Source::Flat(file) => {
                let mut file = file.clone();
                file.declare_fonts(fonts);
                file.append(NAMED_STYLES, named);
                file.append(AUTOMATIC_STYLES, styles.automatic.clone());
                match format {
                    Format::Fodt => Inliner::new(None, pictures).write(file, body).map(|xml| whole(xml.into_bytes())),
                    Format::Odt | Format::Ott => write_zip(format, &split(file), None, pictures, body).map(whole),
                }
            }
            Source::Zipped(zipped) => {
                let (mut content, mut styles_file) = (zipped.content.clone(), zipped.styles.clone());
                content.declare_fonts(fonts.clone());
                styles_file.declare_fonts(fonts);
                styles_file.append(NAMED_STYLES, named);
                content.append(AUTOMATIC_STYLES, styles.automatic.clone());
                if format != Format::Fodt {
                    let files = [(CONTENT, content), (STYLES, styles_file)];
                    return write_zip(format, &files, Some(zipped), pictures, body).map(whole);
                }
                let mut inliner = Inliner::new(Some(zipped), pictures);
                let (meta, settings) = (inliner.read_xml(META)?, inliner.read_xml(SETTINGS)?);
                inliner.add_macros(&mut content)?;
                let xml =
                    inliner.write(flatten(format.media_type(), content, Some(styles_file), meta, settings), body)?;
                Ok(Saved { bytes: links::out_of_package(&xml).into_owned().into_bytes(), omitted: inliner.omitted() })
            }
        }
    }
}

impl Picture {
    /// Whether `path` stays inside the package when that is unzipped, and is not one of ODF's own parts.
    pub(crate) fn is_safe_path(path: &str) -> bool {
        const MAX_PATH_BYTES: usize = 1024;
        let mut reserved = REWRITTEN.iter().chain(&[META, SETTINGS, "META-INF"]);
        let top = path.split('/').next().unwrap_or(path);
        path.len() <= MAX_PATH_BYTES
            && path.split('/').all(|segment| !matches!(segment, "" | "." | ".."))
            && path.chars().all(|c| is_xml_char(c) && !c.is_control() && !"\\:<>|?*\"".contains(c))
            && !reserved.any(|name| name.eq_ignore_ascii_case(top))
    }
}

/// Deals the sections of a flat file out to the XML parts of a package.
fn split(mut flat: XmlFile) -> Vec<(&'static str, XmlFile)> {
    let (named, masters) = (flat.remove(NAMED_STYLES), flat.remove(MASTER_STYLES));
    let mut automatic = flat.take(AUTOMATIC_STYLES);
    let mut styles = flat.sibling("office:document-styles");
    styles.append(FONT_FACES, flat.section(FONT_FACES).cloned().collect());
    styles.append(AUTOMATIC_STYLES, needed_by(named.iter().chain(&masters), &automatic));
    styles.append(NAMED_STYLES, named);
    styles.append(MASTER_STYLES, masters);
    automatic.retain(|style| &*style.name != "style:page-layout");
    flat.append(AUTOMATIC_STYLES, automatic);

    let mut files = vec![(STYLES, styles)];
    for (path, root, section) in
        [(META, "office:document-meta", META_SECTION), (SETTINGS, "office:document-settings", SETTINGS_SECTION)]
    {
        let mut file = flat.sibling(root);
        file.append(section, flat.remove(section));
        files.push((path, file));
    }
    flat.root.name = "office:document-content".into();
    flat.root.remove_attribute("office:mimetype");
    files.insert(0, (CONTENT, flat));
    files
}

/// Writes a package of `files`, the first of which is the content, and of the other parts of `source`.
fn write_zip(
    format: Format,
    files: &[(&str, XmlFile)],
    source: Option<&Zipped>,
    pictures: &[Picture],
    body: &str,
) -> Result<Vec<u8>, FileError> {
    let mut zip = ArchiveWriter::new();
    zip.store(MIMETYPE, format.media_type().as_bytes())?;
    let mut parts = Vec::new();
    let kept: Vec<String> = source.iter().flat_map(|source| source.others.paths()).collect();
    let inside: HashSet<&str> = kept.iter().chain(pictures.iter().map(|x| &x.path)).map(String::as_str).collect();
    for (path, file) in files {
        let xml = file.write(body);
        let xml = if source.is_some() { xml.as_str().into() } else { links::into_package(&xml, &inside) };
        zip.deflate(path, xml.as_bytes())?;
        parts.push((*path, "text/xml"));
    }
    parts.extend(kept.iter().map(|path| (path.as_str(), if path.ends_with(".xml") { "text/xml" } else { "" })));
    if let Some(source) = source {
        zip.copy(&mut source.others.clone(), |_| true)?;
    }
    let mut taken: HashSet<&str> = parts.iter().map(|&(path, _)| path).collect();
    for picture in pictures.iter().filter(|picture| taken.insert(&picture.path)) {
        zip.store(&picture.path, &picture.bytes)?;
        parts.push((&picture.path, &picture.media_type));
    }
    let manifest = source.map_or_else(Manifest::new, |source| source.manifest.clone());
    let version = files.first().and_then(|(_, content)| content.version());
    zip.deflate(MANIFEST, manifest.write(format.media_type(), version, &parts).as_bytes())?;
    zip.finish()
}
