//! Lines of logs, tables and DNA, from a seed.

use fastrand::Rng;

pub const NOUNS: [&str; 8] = ["users", "orders", "items", "search", "images", "carts", "reviews", "sessions"];

pub fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

pub fn request(random: &mut Rng) -> String {
    let address = [(); 4].map(|()| random.u8(1..).to_string()).join(".");
    let (day, hour, minute, second) = (random.u8(1..29), random.u8(..24), random.u8(..60), random.u8(..60));
    let time = format!("{day:02}/Mar/2031:{hour:02}:{minute:02}:{second:02} +0000");
    let method = pick(random, &["GET", "GET", "GET", "GET", "POST", "PUT"]);
    let path = format!("/api/{}/{}", pick(random, &NOUNS), random.u32(..100_000));
    let status = if random.u8(..) < 8 { pick(random, &["404", "500", "503"]) } else { "200" };
    let size = random.u32(..2_000_000) >> random.u32(..12);
    let agent = pick(random, &["Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0", "curl/8.5.0", "ERROR-probe"]);
    format!("{address} - - [{time}] \"{method} {path} HTTP/1.1\" {status} {size} \"-\" \"{agent}\"")
}

pub fn event(random: &mut Rng) -> String {
    let id = [8, 4, 4, 4, 12].map(|len| (0..len).map(|_| random.digit(16)).collect::<String>()).join("-");
    let user: String = (0..random.usize(4..12)).map(|_| random.lowercase()).collect();
    let contact = if random.u8(..) < 16 { format!("\"{user}@example.org\"") } else { "null".into() };
    let (noun, time, cost) = (pick(random, &NOUNS), random.u32(1_900_000_000..), random.f32());
    format!(
        r#"{{"time":{time},"id":"{id}","user":"{user}","contact":{contact},"on":["{noun}"],"cost":{cost}}}"#
    )
}

pub fn bases(random: &mut Rng, len: usize) -> String {
    (0..len).map(|_| pick(random, &["A", "C", "G", "T"])).collect()
}

pub fn key(random: &mut Rng) -> String {
    format!("key-{:08}", random.u32(..20_000_000))
}

pub fn table_row(random: &mut Rng) -> String {
    let name: String = (0..random.usize(4..12)).map(|_| random.lowercase()).collect();
    let country = pick(random, &["DE", "FR", "US", "US", "JP", "BR", "NZ"]);
    let date = format!("20{:02}-{:02}-{:02}", random.u8(10..32), random.u8(1..13), random.u8(1..29));
    let price = format!("{}.{:02}", random.u32(..5_000), random.u8(..100));
    format!("{},{name},{country},{date},{price},{}", random.u32(..), pick(random, &NOUNS))
}
