//! The proposal's short names for properties and their groups, and ODF's full ones.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::edit::lower::format::styles::family_of;

/// The few names whose prefix depends on the group are in [`full_property`].
const BY_PREFIX: [(&str, &str); 4] = [
    (
        "fo",
        "background-color border border-bottom border-left border-right border-top break-after break-before clip color \
         country font-family font-size font-style font-variant font-weight hyphenate hyphenation-keep \
         hyphenation-ladder-count hyphenation-push-char-count hyphenation-remain-char-count keep-together \
         keep-with-next language letter-spacing line-height margin margin-bottom margin-left margin-right margin-top \
         max-height max-width min-height min-width orphans padding padding-bottom padding-left padding-right \
         padding-top script text-align text-align-last text-indent text-shadow text-transform widows wrap-option",
    ),
    (
        "style",
        "auto-text-indent background-transparency border-line-width border-line-width-bottom border-line-width-left \
         border-line-width-right border-line-width-top cell-protect column-width contextual-spacing country-asian \
         country-complex decimal-places diagonal-bl-tr diagonal-bl-tr-widths diagonal-tl-br diagonal-tl-br-widths \
         direction editable flow-with-text font-charset font-charset-asian font-charset-complex font-family-asian \
         font-family-complex font-family-generic font-family-generic-asian font-family-generic-complex \
         font-independent-line-spacing font-name font-name-asian font-name-complex font-pitch font-pitch-asian \
         font-pitch-complex font-relief font-size-asian font-size-complex font-size-rel font-size-rel-asian \
         font-size-rel-complex font-style-asian font-style-complex font-style-name font-style-name-asian \
         font-style-name-complex font-weight-asian font-weight-complex glyph-orientation-vertical horizontal-pos \
         horizontal-rel join-border justify-single-word language-asian language-complex letter-kerning line-break \
         line-height-at-least line-spacing may-break-between-rows min-row-height mirror page-number print-content \
         protect punctuation-wrap register-true rel-column-width rel-height rel-width repeat-content rfc-language-tag \
         rfc-language-tag-asian rfc-language-tag-complex rotation-align rotation-angle row-height run-through \
         script-asian script-complex script-type shadow shrink-to-fit snap-to-layout-grid tab-stop-distance \
         text-align-source text-autospace text-blinking text-combine text-combine-end-char text-combine-start-char \
         text-emphasize text-line-through-color text-line-through-mode text-line-through-style text-line-through-text \
         text-line-through-text-style text-line-through-type text-line-through-width text-outline text-overline-color \
         text-overline-mode text-overline-style text-overline-type text-overline-width text-position \
         text-rotation-angle text-rotation-scale text-scale text-underline-color text-underline-mode \
         text-underline-style text-underline-type text-underline-width use-optimal-column-width use-optimal-row-height \
         use-window-font-color vertical-align vertical-pos vertical-rel width wrap writing-mode writing-mode-automatic",
    ),
    ("text", "anchor-type condition display dont-balance-text-columns line-number number-lines"),
    ("table", "align border-model tab-color"),
];

/// `fo:color` for `color`.
pub(super) fn full_property(group: &str, short: &str) -> Option<String> {
    static PREFIXES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        BY_PREFIX.iter().flat_map(|(prefix, names)| names.split(' ').map(move |name| (name, *prefix))).collect()
    });
    let prefix = match (group, short) {
        ("style:graphic-properties", "width" | "height" | "x" | "y") => "svg",
        ("style:table-properties", "display") => "table",
        _ => PREFIXES.get(short)?,
    };
    Some(format!("{prefix}:{short}"))
}

/// `color` for `fo:color`, unless that would be read as another property.
pub(super) fn short_property<'a>(group: &str, full: &'a str) -> Option<&'a str> {
    Some(local(full)).filter(|short| full_property(group, short).as_deref() == Some(full))
}

/// `style:table-cell-properties` for `cell`.
pub(super) fn full_group(short: &str) -> Option<String> {
    family_of(short).ok().map(|family| format!("style:{family}-properties"))
}

/// `cell` for `style:table-cell-properties`.
pub(super) fn short_group(full: &str) -> &str {
    local(full).trim_end_matches("-properties").trim_start_matches("table-")
}

/// A canonical name without its namespace.
pub(super) fn local(name: &str) -> &str {
    name.rsplit([':', '}']).next().unwrap_or(name)
}
