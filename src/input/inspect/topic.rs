//! What a column's name says about it.

use crate::input::records::fold;
use crate::spec::FieldKind;

/// What a column is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Topic {
    BirthYear,
    BirthMonth,
    BirthDay,
    Birth,
    Sex,
    Initial,
    GivenName,
    Surname,
    Postcode,
    HouseNumber,
    Town,
    Street,
    Contact,
    Name,
    Age,
    Notes,
    Id,
    Time,
}

/// The words for each topic, the more specific first. One that starts with `*` can be part of a
/// longer word, and can span words.
#[rustfmt::skip]
const WORDS: [(Topic, &str); 18] = [
    (Topic::BirthYear, "*birthyear *yearofbirth *geboortejaar *geburtsjahr *birthyr yob byear"),
    (Topic::BirthMonth, "*birthmonth *monthofbirth *geboortemaand *geburtsmonat"),
    (Topic::BirthDay, "*dayofbirth"),
    (Topic::Birth, "*birth *geboorte *gebdat *geburt *naissance *nacimiento *nascita dob born"),
    (Topic::Sex, "sex gender geslacht geschlecht sexe sexo sesso"),
    (Topic::Initial, "initial initials *voorletter"),
    (Topic::GivenName, "*firstname *givenname *forename *voornaam *vorname prenom fname first given"),
    (Topic::Surname, "*surname *lastname *familyname *achternaam *nachname *apellido cognome nom lname"),
    (Topic::Postcode, "*postcode *postalcode *zipcode *codepostal *postleitzahl zip plz pc"),
    (Topic::HouseNumber, "*streetnumber *housenumber *streetno *houseno *huisnummer *hausnummer"),
    (Topic::Town, "city town suburb municipality *woonplaats gemeente wohnort ort ville ciudad"),
    (Topic::Street, "street address addr straat adres strasse adresse"),
    (Topic::Contact, "*phone *email *telefoon *telefon mobile tel"),
    (Topic::Name, "name naam nombre nome *fullname *maidenname"),
    (Topic::Age, "age leeftijd alter edad"),
    (Topic::Notes, "note notes comment comments remark remarks description opmerking"),
    (Topic::Id, "id ids identifier key uuid guid mrn ssn bsn nhs index row rownum rowid record \
                 recid pid nr no num number nummer pseudonym *patientid *recordid *personid unnamed"),
    (Topic::Time, "time date datum timestamp year jaar visit seen registered registration admitted \
                   admission created recorded delivered interview survey at on"),
];

impl Topic {
    pub(super) fn of(name: &str) -> Option<Topic> {
        let words = words(name);
        let joined = words.concat();
        let has = |word: &str| match word.strip_prefix('*') {
            Some(part) => joined.contains(part),
            None => words.iter().any(|other| other == word),
        };
        let topic = WORDS.iter().find(|(_, words)| words.split_whitespace().any(has))?.0;
        Some(match topic {
            Topic::Birth if words.len() > 1 && has("day") => Topic::BirthDay,
            // As in first_visit.
            Topic::GivenName if words.len() > 1 && !joined.contains("na") && !has("prenom") => {
                return Topic::of(&words[1..].join(" "));
            }
            // As in town_size.
            Topic::Town if has("size") || has("type") => return None,
            topic => topic,
        })
    }

    /// Whether it can be different at a later registration.
    pub(super) fn changes(self) -> bool {
        use Topic::*;
        matches!(self, Postcode | HouseNumber | Town | Street | Contact)
    }

    pub(super) fn is_part_of_birth(self) -> bool {
        matches!(self, Topic::BirthYear | Topic::BirthMonth | Topic::BirthDay)
    }
}

/// `patientID_2` gives `patient`, `id` and `2`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars() {
        let starts =
            (c.is_uppercase() && last.is_lowercase()) || c.is_numeric() != last.is_numeric();
        spaced.extend(starts.then_some(' ').into_iter().chain([c]));
        last = c;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| fold(word, FieldKind::Name, None).into_owned()).collect()
}
