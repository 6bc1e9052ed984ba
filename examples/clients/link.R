# Links two files through the service, and loads the links into a data frame.
#
#   Rscript link.R A B SPEC [MAX_FDR] > links.csv
#
# or source() it and call link(). Needs curl and jsonlite. Reads STEMLINK_URL and STEMLINK_KEY.

api <- function(path, ...) {
  handle <- curl::new_handle()
  key <- Sys.getenv("STEMLINK_KEY")
  if (nzchar(key)) curl::handle_setheaders(handle, Authorization = paste("Bearer", key))
  if (...length() > 0) curl::handle_setform(handle, ...)
  url <- sub("/$", "", Sys.getenv("STEMLINK_URL", "http://127.0.0.1:8080"))
  response <- curl::curl_fetch_memory(paste0(url, "/v1/", path), handle)
  text <- rawToChar(response$content)
  Encoding(text) <- "UTF-8"
  answer <- jsonlite::fromJSON(text)
  if (response$status_code >= 400) stop(answer$detail, call. = FALSE)
  answer
}

# Prints progress, and returns the job once it has ended.
follow <- function(job) {
  while (is.null(job$finished_at)) {
    message(sprintf("%s %.0f%%", job$progress$phase, 100 * job$progress$fraction))
    Sys.sleep(1)
    job <- api(paste0("jobs/", job$id))
  }
  job
}

# The links above 0.5, or the most whose estimated FDR is at most `max_fdr`.
# JSON keeps an id such as 007 or NA as it was written.
links <- function(job_id, max_fdr = NULL) {
  rule <- if (!is.null(max_fdr)) paste0("&max_fdr=", max_fdr)
  frame <- data.frame(id_a = character(), id_b = character(), probability = numeric())
  cursor <- NULL
  repeat {
    page <- api(paste0("jobs/", job_id, "/links?limit=10000", rule, cursor))
    frame <- rbind(frame, page$links)
    if (is.null(page$next_cursor)) return(frame)
    cursor <- paste0("&cursor=", page$next_cursor)
  }
}

link <- function(a, b, spec, max_fdr = NULL) {
  file <- curl::form_file
  job <- follow(api("jobs", a = file(a), b = file(b), spec = file(spec)))
  if (job$state != "succeeded") stop("job ", job$state, ". ", job$error$message, call. = FALSE)
  for (text in job$warnings$message) message("warning: ", text)
  links(job$id, max_fdr)
}

if (sys.nframe() == 0) {
  write.csv(do.call(link, as.list(commandArgs(trailingOnly = TRUE))), row.names = FALSE)
}
