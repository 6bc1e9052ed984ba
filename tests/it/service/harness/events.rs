//! A reader of server-sent events.

use reqwest::{RequestBuilder, Response};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub id: u64,
    pub kind: String,
    pub data: Value,
}

pub struct Events {
    response: Response,
    unread: Vec<u8>,
    /// Every event so far.
    pub seen: Vec<Event>,
}

impl Events {
    pub async fn open(request: RequestBuilder) -> Events {
        let response = request.header("accept-encoding", "gzip").send().await.unwrap();
        assert_eq!(response.status(), 200);
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        Events { response, unread: Vec::new(), seen: Vec::new() }
    }

    /// Nothing once the server has ended the stream.
    pub async fn next(&mut self) -> Option<Event> {
        loop {
            let Some(end) = self.unread.windows(2).position(|pair| pair == b"\n\n") else {
                self.unread.extend(self.response.chunk().await.unwrap()?);
                continue;
            };
            let block = String::from_utf8(self.unread.drain(..end + 2).collect()).unwrap();
            let field = |name| block.lines().find_map(|line| line.strip_prefix(name));
            if let Some(data) = field("data: ") {
                let (id, kind) = (field("id: ").unwrap(), field("event: ").unwrap());
                let event = Event {
                    id: id.parse().unwrap(),
                    kind: kind.into(),
                    data: data.parse().unwrap(),
                };
                self.seen.push(event.clone());
                return Some(event);
            }
        }
    }

    /// Reads up to the next event of a kind.
    pub async fn until(&mut self, kind: &str) -> Event {
        while let Some(event) = self.next().await {
            if event.kind == kind {
                return event;
            }
        }
        panic!("the stream ended without {kind}, after {:?}", self.seen.last());
    }

    /// Reads to the end, and gives every event.
    pub async fn all(mut self) -> Vec<Event> {
        while self.next().await.is_some() {}
        self.seen
    }
}

/// The iterations of the `trace` events.
pub fn iterations(events: &[Event]) -> Vec<u64> {
    let traces = events.iter().filter(|event| event.kind == "trace");
    traces.map(|event| event.data["iteration"].as_u64().unwrap()).collect()
}
