//! Whether the user's locale has UTF-8 for its characters.

/// The variables that name a locale for one category each. `LC_ALL` overrides them, and `LANG`
/// stands in for each that is not set.
#[cfg(all(target_os = "linux", not(feature = "portable")))]
const CATEGORIES: [&str; 12] = [
    "LC_ADDRESS",
    "LC_COLLATE",
    "LC_CTYPE",
    "LC_IDENTIFICATION",
    "LC_MEASUREMENT",
    "LC_MESSAGES",
    "LC_MONETARY",
    "LC_NAME",
    "LC_NUMERIC",
    "LC_PAPER",
    "LC_TELEPHONE",
    "LC_TIME",
];

fn locale_name(category: &str) -> String {
    let mut values = ["LC_ALL", category, "LANG"].into_iter().filter_map(std::env::var_os);
    values.find(|value| !value.is_empty()).unwrap_or_default().to_string_lossy().into_owned()
}

/// Answers as `setlocale` would: if the locale of any category is not installed, all count as `C`.
#[cfg(all(target_os = "linux", not(feature = "portable")))]
pub fn locale_is_utf8() -> bool {
    // Loading a locale would be much of a short run, and these need none.
    let is_plain = |name: &str| matches!(name, "" | "C" | "POSIX");
    let is_built_in = |name: &str| is_plain(name) || matches!(name, "C.UTF-8" | "C.utf8");
    if is_plain(&locale_name("LC_CTYPE")) {
        return false;
    }
    if CATEGORIES.iter().all(|category| is_built_in(&locale_name(category))) {
        return true;
    }
    // SAFETY: the name of the character set is read before its locale is freed.
    unsafe {
        let locale = libc::newlocale(libc::LC_ALL_MASK, c"".as_ptr(), std::ptr::null_mut());
        if locale.is_null() {
            return false;
        }
        let is_utf8 = std::ffi::CStr::from_ptr(libc::nl_langinfo_l(libc::CODESET, locale)) == c"UTF-8";
        libc::freelocale(locale);
        is_utf8
    }
}

/// Goes by the name alone. Windows names no locale, and its arguments arrive as UTF-8.
#[cfg(not(all(target_os = "linux", not(feature = "portable"))))]
pub fn locale_is_utf8() -> bool {
    let name = locale_name("LC_CTYPE");
    (cfg!(windows) && name.is_empty()) || name.to_ascii_lowercase().replace('-', "").contains("utf8")
}
