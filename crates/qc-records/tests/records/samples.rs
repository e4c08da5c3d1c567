//! Records of our own making, in many spellings.

pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    pub(crate) fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }
}

pub(crate) struct Order {
    pub(crate) id: u64,
    pub(crate) time: String,
    pub(crate) city: &'static str,
    pub(crate) country: &'static str,
    pub(crate) price: String,
}

/// Each has about 22 bits of entropy: 3 in its time, 3 in its city and 16 in its price.
pub(crate) fn orders(count: u64) -> impl Iterator<Item = Order> {
    const CITIES: [&str; 8] = ["Lyon", "Nîmes", "Turin", "La Spezia", "Porto", "Évora", "Köln", "Bad Ems"];
    const COUNTRIES: [&str; 4] = ["France", "Italy", "Portugal", "Germany"];
    let (mut dice, mut seconds) = (Dice(1), 0);
    (0..count).map(move |id| {
        let (city, cents) = (dice.below(8) as usize, dice.below(1 << 16));
        seconds += 1 + dice.below(8);
        Order {
            id: 1000 + id,
            time: format!("2024-03-09T{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
            city: CITIES[city],
            country: COUNTRIES[city / 2],
            price: format!("{}.{:02}", cents / 100, cents % 100),
        }
    })
}

/// The same orders in each kind of text.
pub(crate) fn spellings(count: u64) -> Vec<(&'static str, Vec<u8>)> {
    macro_rules! spelled {
        ($head:expr, $row:literal) => {{
            let row = |Order { id, time, city, country, price }| {
                format!($row, id = id, time = time, city = city, country = country, price = price)
            };
            ($head.to_owned() + &orders(count).map(row).collect::<String>()).into_bytes()
        }};
    }
    vec![
        ("csv", spelled!("id,time,city,country,price\n", "{id},{time},{city},{country},{price}\n")),
        ("no header", spelled!("", "{city}\t{country}\t{id}\t{time}\t{price}\n")),
        ("titled", spelled!("\u{feff}Orders, 2024\r\n\r\n", "{id};{time};{city};{country};{price}\r\n")),
        ("quoted", spelled!("", "\"{id}\",\"{time}\",\"{city}\",\"{country}\",\"{price}\"\n")),
        ("padded", spelled!("", "{id:>6}  {time}  {city:<12}{country:<10}{price:>9}\n")),
        (
            "json lines",
            spelled!(
                "",
                "{{\"id\":{id},\"time\":\"{time}\",\"city\":\"{city}\",\"country\":\"{country}\",\"price\":{price}}}\n"
            ),
        ),
        (
            "json in one line",
            spelled!(
                "[",
                "{{\"id\":{id},\"time\":\"{time}\",\"at\":[\"{city}\",\"{country}\"],\"price\":{price}}},"
            ),
        ),
        (
            "indented json",
            spelled!(
                "[\n",
                "  {{\n    \"id\": {id},\n    \"time\": \"{time}\",\n    \"city\": \"{city}\",\n    \"country\": \"{country}\",\n    \"price\": {price}\n  }},\n"
            ),
        ),
        (
            "xml",
            spelled!(
                "<all>\n",
                " <order id=\"{id}\" time=\"{time}\"><city>{city}</city><in>{country}</in><price>{price}</price></order>\n"
            ),
        ),
        ("sql", spelled!("INSERT INTO orders VALUES ", "({id},'{time}','{city}','{country}',{price}),")),
        ("key=value", spelled!("", "time={time} id={id} city=\"{city}\" country={country} price={price}\n")),
        (
            "stack traces",
            spelled!(
                "",
                "[{time}] ERROR Order {id} for \"{city}\" in \"{country}\" failed at {price}\n\tat shop.Till.add(Till.java:88)\n"
            ),
        ),
    ]
}
