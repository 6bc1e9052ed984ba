-- Users' text is kept in json columns: text and jsonb cannot hold a NUL.

create table teams (
    name text primary key,
    -- When a job of the team last started. The team that has waited longest goes first.
    last_turn timestamptz
);

insert into teams (name) values ('default');

create table api_keys (
    id uuid primary key,
    team text not null references teams,
    role text not null check (role in ('read', 'write')),
    name text,
    hash bytea not null unique,
    created_at timestamptz not null default now(),
    revoked_at timestamptz
);

create table jobs (
    id uuid primary key,
    team text not null references teams,
    name json,
    state text not null default 'queued'
        check (state in ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    records json not null,
    progress json not null default '{"phase":"queued","iteration":0,"fraction":0}',
    warnings json not null,
    error json,
    -- Rises with each claim, and fences the writes of earlier holders.
    attempt integer not null default 0,
    -- Attempts that ended in a panic or a lapsed lease.
    failures integer not null default 0,
    max_attempts integer not null,
    lease_until timestamptz,
    last_event bigint not null default 0,
    last_iteration integer not null default 0,
    keep_uploads boolean not null,
    retention interval not null,
    idempotency_key text,
    fingerprint bytea,
    created_at timestamptz not null default clock_timestamp(),
    started_at timestamptz,
    finished_at timestamptz,
    expires_at timestamptz,
    unique (team, idempotency_key)
);

create index jobs_by_team on jobs (team, created_at, id);
create index jobs_unfinished on jobs (state, team) where state in ('queued', 'running');
create index jobs_by_expiry on jobs (expires_at) where expires_at is not null;

-- The references to jobs are checked at commit, so a long write locks its job only at its end.
-- Tables with patient data are vacuumed after any deletion.

create table uploads (
    job_id uuid not null references jobs on delete cascade deferrable initially deferred,
    part text not null,
    number integer not null,
    bytes bytea not null,
    primary key (job_id, part, number)
) with (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0);

create table events (
    job_id uuid not null references jobs on delete cascade deferrable initially deferred,
    number bigint not null,
    kind text not null,
    iteration integer,
    data text not null,
    primary key (job_id, number)
);

create table result_chunks (
    job_id uuid not null references jobs on delete cascade deferrable initially deferred,
    section text not null,
    number integer not null,
    bytes bytea not null,
    primary key (job_id, section, number)
) with (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0);

-- The default compression is far slower than the disk.
alter table uploads alter bytes set storage external;
alter table result_chunks alter bytes set storage external;

-- Outlives its jobs, and holds nothing of their data.
create table audit (
    id bigint generated always as identity primary key,
    at timestamptz not null default clock_timestamp(),
    team text not null,
    key_id uuid,
    action text not null,
    job_id uuid,
    detail text,
    request_id text
);

create index audit_by_team on audit (team, id);

-- What follows from a change of state, whoever makes it.
create function job_enters_state() returns trigger language plpgsql as $$
begin
    new.last_event := new.last_event + 1;
    insert into events (job_id, number, kind, data)
    values (new.id, new.last_event, 'state',
            format('{"state":"%s","attempt":%s}', new.state, new.attempt));
    if new.state = 'queued' then
        new.progress := '{"phase":"queued","iteration":0,"fraction":0}';
        perform pg_notify('stemlink_queue', '');
    elsif new.state = 'running' then
        new.progress := '{"phase":"reading","iteration":0,"fraction":0}';
        new.started_at := coalesce(new.started_at, clock_timestamp());
    else
        new.finished_at := clock_timestamp();
        new.expires_at := new.finished_at + new.retention;
        if new.state = 'succeeded' then
            new.progress := '{"phase":"done","iteration":0,"fraction":1}';
        end if;
        if not new.keep_uploads then
            delete from uploads where job_id = new.id;
        end if;
    end if;
    return new;
end $$;

create trigger created before insert on jobs
for each row execute function job_enters_state();

create trigger state_changed before update on jobs
for each row when (old.state <> new.state) execute function job_enters_state();

create function announce_job() returns trigger language plpgsql as $$
begin
    perform pg_notify('stemlink_job', old.id::text);
    return null;
end $$;

create trigger events_added after update on jobs
for each row when (old.last_event <> new.last_event) execute function announce_job();

create trigger erased after delete on jobs
for each row execute function announce_job();
