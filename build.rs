//! `sqlx::migrate!` embeds the migrations, and Cargo does not know that.

fn main() {
    println!("cargo:rerun-if-changed=migrations");
}
