//! Dates as numbers, the way spreadsheets and Unix count them.

use jiff::SignedDuration;
use jiff::civil::{DateTime, datetime};

pub(crate) const DAY: i64 = 86_400;
const EPOCH: DateTime = datetime(1970, 1, 1, 0, 0, 0, 0);

pub(crate) fn from_unix(seconds: i64) -> Option<DateTime> {
    EPOCH.checked_add(SignedDuration::from_secs(seconds)).ok()
}

pub(crate) fn to_unix(moment: DateTime) -> i64 {
    moment.duration_since(EPOCH).as_secs()
}

/// From a spreadsheet's days since 1900, or since 1904 in old Mac workbooks.
pub(crate) fn from_serial(serial: f64, since_1904: bool) -> Option<DateTime> {
    let zero = match serial {
        _ if since_1904 => -24_107.0,
        // Spreadsheets count a 29 February 1900, which never was.
        0.0..60.0 => -25_568.0,
        _ => -25_569.0,
    };
    from_unix(((serial + zero) * DAY as f64).round() as i64).filter(|_| serial.is_finite())
}

/// In ISO 8601, without the time at midnight.
pub(crate) fn iso(moment: DateTime) -> String {
    if moment == moment.start_of_day() { moment.date().to_string() } else { moment.to_string() }
}
