-- A dump of version 1 of the polls' tables. It must open for ever, so never change it.
CREATE TABLE spr_poll_codes (
	code TEXT NOT NULL,
	poll TEXT NOT NULL,
	group_index INTEGER NOT NULL,
	PRIMARY KEY (code),
	FOREIGN KEY(poll) REFERENCES spr_polls (id) ON DELETE CASCADE
);
INSERT INTO "spr_poll_codes" VALUES('BCD2345','60fa8526fe1e08be',0);
INSERT INTO "spr_poll_codes" VALUES('FGH6789','60fa8526fe1e08be',1);
INSERT INTO "spr_poll_codes" VALUES('JKM2345','02d8ead8ad07555c',0);
CREATE TABLE spr_poll_schema (
	version INTEGER NOT NULL
);
INSERT INTO "spr_poll_schema" VALUES(1);
CREATE TABLE spr_poll_tokens (
	poll TEXT NOT NULL,
	token_hash BLOB NOT NULL,
	PRIMARY KEY (poll, token_hash),
	FOREIGN KEY(poll) REFERENCES spr_polls (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "spr_poll_tokens" VALUES('02d8ead8ad07555c',X'47293A4C9FA1CF29F554E5E9E9F66938');
INSERT INTO "spr_poll_tokens" VALUES('60fa8526fe1e08be',X'4510A8D62F06A55739A5FA153EE400B0');
INSERT INTO "spr_poll_tokens" VALUES('60fa8526fe1e08be',X'6B0A7715A625FE6008CCAA85BCB387FB');
INSERT INTO "spr_poll_tokens" VALUES('60fa8526fe1e08be',X'77DB9328696E64D126C9991307AFFA2E');
CREATE TABLE spr_polls (
	id TEXT NOT NULL,
	key_hash BLOB NOT NULL,
	ballot TEXT NOT NULL,
	counts TEXT NOT NULL,
	closed BOOLEAN NOT NULL,
	last_day DATE NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (key_hash)
);
INSERT INTO "spr_polls" VALUES('60fa8526fe1e08be',X'8A83665F3798727F14F92AD0E6C99FDA','{"question": "Tea?", "answers": ["Yes", "No"], "block_of": [0, 1], "epsilon": 1.0, "groups": ["fr\u00fch", "sp\u00e4t"], "rivals": null}','[[1, 1], [0, 1]]',0,'2027-01-31');
INSERT INTO "spr_polls" VALUES('02d8ead8ad07555c',X'0D6BA19B62531CCB0DEB8804313ECA28','{"question": "How much?", "answers": ["a", "b", "c"], "block_of": [1, 1, 0], "epsilon": 2.0, "groups": [""], "rivals": {"names": ["girls", "boys"], "p0": [5, 3, 1], "p1": [1, 3, 5], "tolerance": 0.02}}','[[0, 1]]',1,'2027-01-31');
CREATE INDEX ix_spr_poll_codes_poll ON spr_poll_codes (poll);
