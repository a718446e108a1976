-- A dump of version 1 of the polls' tables. It must open for ever, so never change it.
CREATE TABLE public.spr_poll_codes (
    code text NOT NULL,
    poll text NOT NULL,
    group_index integer NOT NULL
);
CREATE TABLE public.spr_poll_schema (
    version integer NOT NULL
);
CREATE TABLE public.spr_poll_tokens (
    poll text NOT NULL,
    token_hash bytea NOT NULL
);
CREATE TABLE public.spr_polls (
    id text NOT NULL,
    key_hash bytea NOT NULL,
    ballot text NOT NULL,
    counts text NOT NULL,
    closed boolean NOT NULL,
    last_day date NOT NULL
);
INSERT INTO public.spr_poll_codes VALUES ('BCD2345', 'd742cd7363e0b697', 0);
INSERT INTO public.spr_poll_codes VALUES ('FGH6789', 'd742cd7363e0b697', 1);
INSERT INTO public.spr_poll_codes VALUES ('JKM2345', 'f3733064add0c431', 0);
INSERT INTO public.spr_poll_schema VALUES (1);
INSERT INTO public.spr_poll_tokens VALUES ('d742cd7363e0b697', '\x329b0535cee6e728d208415f5b1fbabc');
INSERT INTO public.spr_poll_tokens VALUES ('d742cd7363e0b697', '\x3fd4811e13f2870640874df36e381154');
INSERT INTO public.spr_poll_tokens VALUES ('d742cd7363e0b697', '\x7b823fc7996ff9602a8696c231b01db4');
INSERT INTO public.spr_poll_tokens VALUES ('f3733064add0c431', '\x527a9e16d1014b1f9be240119427ac5c');
INSERT INTO public.spr_polls VALUES ('d742cd7363e0b697', '\x8a83665f3798727f14f92ad0e6c99fda', '{"question": "Tea?", "answers": ["Yes", "No"], "block_of": [0, 1], "epsilon": 1.0, "groups": ["fr\u00fch", "sp\u00e4t"], "rivals": null}', '[[1, 1], [0, 1]]', false, '2027-01-31');
INSERT INTO public.spr_polls VALUES ('f3733064add0c431', '\x0d6ba19b62531ccb0deb8804313eca28', '{"question": "How much?", "answers": ["a", "b", "c"], "block_of": [1, 1, 0], "epsilon": 2.0, "groups": [""], "rivals": {"names": ["girls", "boys"], "p0": [5, 3, 1], "p1": [1, 3, 5], "tolerance": 0.02}}', '[[0, 1]]', true, '2027-01-31');
ALTER TABLE ONLY public.spr_poll_codes
    ADD CONSTRAINT spr_poll_codes_pkey PRIMARY KEY (code);
ALTER TABLE ONLY public.spr_poll_tokens
    ADD CONSTRAINT spr_poll_tokens_pkey PRIMARY KEY (poll, token_hash);
ALTER TABLE ONLY public.spr_polls
    ADD CONSTRAINT spr_polls_key_hash_key UNIQUE (key_hash);
ALTER TABLE ONLY public.spr_polls
    ADD CONSTRAINT spr_polls_pkey PRIMARY KEY (id);
CREATE INDEX ix_spr_poll_codes_poll ON public.spr_poll_codes USING btree (poll);
ALTER TABLE ONLY public.spr_poll_codes
    ADD CONSTRAINT spr_poll_codes_poll_fkey FOREIGN KEY (poll) REFERENCES public.spr_polls(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.spr_poll_tokens
    ADD CONSTRAINT spr_poll_tokens_poll_fkey FOREIGN KEY (poll) REFERENCES public.spr_polls(id) ON DELETE CASCADE;
