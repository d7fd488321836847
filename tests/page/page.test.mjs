// The page, as a student and a teacher use it.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { test } from "node:test";
import { ADDRESS, DIST, ROOT, visiting } from "./browser.mjs";

const DOUBLING = `language odd extends l2-core
rules
  n = n1 + n2 + n2
  --- OP+
  n1 + n2, σ, in, out ⟶ n, σ, in, out
`;

test("the page is one file of at most 4 MB", () => {
  assert.ok(statSync(`${DIST}/smallstep.html`).size <= 4_000_000);
});

test("a program steps and goes back, with its redex marked in the term and in the source", () =>
  visiting(async (visit) => {
    await visit.write("program", "let r = new (1 + 2) in\n!r * 4");
    await visit.press("step");
    assert.equal(await visit.text("#arrival"), "by E-LET1, NEW, OP+");
    assert.equal(await visit.text("#term mark.redex"), "new 3");
    assert.equal((await visit.page.locator("#program .redex").allInnerTexts()).join(""), "new (1 + 2)");
    await visit.page.keyboard.press("F8");
    await visit.idle();
    assert.match(await visit.text("#store"), /@0\s+ref int\s+3/);
    await visit.page.keyboard.press("ArrowLeft");
    await visit.idle();
    assert.deepEqual([await visit.text("#number"), await visit.text("#store")], ["1", "The store\nempty"]);
    await visit.press("run");
    assert.equal(await visit.text("#term"), "12");
  }));

test("a function is shown by a name that opens, and a button passes its call", () =>
  visiting(async (visit) => {
    assert.equal(await visit.page.isVisible("#over"), false);
    await visit.enter(":lang fun");
    await visit.write("program", "let rec fat n = if n = 0 then 1 else n * fat (n - 1) in 1 + fat 3");
    await visit.press("step");
    assert.equal(await visit.text("#term > pre"), "1 + fat 3");
    await visit.page.click("#term summary");
    assert.match(await visit.text("#term details"), /fn n => let rec fat n/);
    await visit.press("over");
    assert.deepEqual([await visit.text("#term"), await visit.text("#arrival")], ["1 + 6", "⟶* in 22 steps"]);
  }));

test("the prompt has history, completion and entries of several lines", () =>
  visiting(async (visit) => {
    const { keyboard } = visit.page;
    assert.equal(await visit.enter("let counter = 20"), "counter : int = 20");
    await keyboard.type("if true then cou");
    await keyboard.press("Tab");
    await visit.page.waitForSelector("#entry :text('counter')");
    await keyboard.press("Enter");
    await visit.idle();
    await keyboard.type("else 0");
    await keyboard.press("Enter");
    await visit.idle();
    assert.equal(await visit.text("#log > :last-child"), "- : int = 20");
    await keyboard.press("ArrowUp");
    assert.equal(await visit.text("#entry"), "if true then counter\nelse 0");
  }));

test("mistakes are underlined as they are typed, in a program and in a rule file", () =>
  visiting(async (visit) => {
    await visit.write("program", "1 + (2 < 3)");
    await visit.page.waitForSelector("#program .cm-lintRange-error");
    assert.equal((await visit.page.locator("#program .cm-lintRange-error").allInnerTexts()).join(""), "2 < 3");
    await visit.page.click("#rules-tab");
    await visit.write("rules", DOUBLING.replace("+ n2 + n2", "+ n9"));
    assert.match(await visit.text("#rules .problem:not([hidden])"), /\bn9\b/);
  }));

test("a derivation is a tree that folds", () =>
  visiting(async (visit) => {
    await visit.enter(":derive 1 + 2 < 4");
    const names = () => visit.page.locator("#derivation .name").allInnerTexts();
    assert.deepEqual(await names(), ["T-INT", "T-INT", "T-OP+", "T-INT", "T-OP<"]);
    await visit.page.click("#derivation button:text('T-OP+')");
    assert.deepEqual(await names(), ["T-OP+", "T-INT", "T-OP<"]);
  }));

test("an edited rule runs, survives a reload, and goes into a link with the program and the step", async () => {
  let link = "";
  const isAtStepOne = async (/** @type {import("./browser.mjs").Visit} */ visit) => {
    const shown = await Promise.all(["#number", "#term", "#program .cm-content", "#prompt"].map((id) => visit.text(id)));
    assert.deepEqual(shown, ["1", "21 * 2", "(1 + 10) * 2", "odd 1>"]);
    await visit.page.click("#rules-tab");
    assert.match(await visit.text("#rules .cm-content"), /n1 \+ n2 \+ n2/);
  };
  await visiting(async (visit) => {
    await visit.write("program", "(1 + 10) * 2");
    await visit.page.click("#rules-tab");
    await visit.write("rules", DOUBLING);
    await visit.press("step");
    await visit.page.reload();
    await visit.idle();
    await isAtStepOne(visit);
    await visit.press("share");
    link = await visit.page.inputValue("#link");
  });
  await visiting(isAtStepOne, { address: link });
  await visiting(async (visit) => assert.match(await visit.text("#log"), /damaged/), { address: link.slice(0, -20) });
});

test("the rules in the editor are proved, and a case that does not close is shown", () =>
  visiting(async (visit) => {
    await visit.page.click("#rules-tab");
    await visit.write("rules", "language broken extends l0\nremove E-PredZero\n");
    await visit.press("prove");
    const verdicts = await visit.page.locator("#proof h3").allInnerTexts();
    assert.deepEqual(verdicts.map((line) => line.split(",")[0]), [
      "determinism: proved",
      "progress: fails on pred 0",
      "preservation: proved",
    ]);
    assert.match(await visit.text("#proof .case.open"), /^Case T-Pred[^]*no rule applies to pred 0/);
    const [, coq] = await visit.downloaded(() => visit.enter(":export broken.v"));
    assert.match(coq, /Theorem preservation/);
  }));

test("a link of version 1 opens, and its text stays text", () =>
  visiting(
    async (visit) => {
      assert.equal(await visit.text("#term"), "3 * 4");
      assert.equal(await visit.text("#program-name"), "<img src=x onerror=alert(1)>.l2");
      assert.match(await visit.text("#program .cm-content"), /<img src=y>/);
      assert.match(await visit.enter(":load <img src=z>"), /<img src=z>/);
      assert.equal(await visit.page.locator("img:not(.cm-widgetBuffer)").count(), 0);
    },
    { address: ADDRESS + readFileSync(`${ROOT}/tests/formats/1.link`, "utf8").trim() },
  ));

test("Stop pauses an endless loop and ends a long check, and the session stays", () =>
  visiting(async (visit) => {
    await visit.enter("let kept = new 7\n:set limit none");
    await visit.send("print 1; while true do ()");
    await visit.page.waitForSelector("#log > pre:last-child:text-is('1')");
    await visit.press("stop");
    assert.match(await visit.text("#log"), /Paused at step [\d,]{5,}/);
    await visit.send(":check");
    await visit.page.waitForSelector("#progress:not([hidden])");
    await visit.page.keyboard.press("Escape");
    await visit.idle();
    assert.match(await visit.text("#log > :last-child"), /interrupted/);
    assert.equal(await visit.enter("!kept"), "- : int = 7");
  }));

test("where the engine cannot be suspended, Stop takes the session back to before the entry", () =>
  visiting(async (visit) => {
    await visit.page.addInitScript(() => delete WebAssembly.Suspending);
    await visit.page.reload();
    await visit.idle();
    await visit.enter("let kept = new 7\n:set limit none");
    await visit.send("kept := 8; print 1; while true do ()");
    await visit.page.waitForSelector("#log > pre:last-child:text-is('1')");
    // The worker has its own copy of WebAssembly, so it is the request to stop that is kept from it.
    await visit.page.evaluate(() => {
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (message, transfer) {
        if (message.kind !== "stop") post.call(this, message, transfer);
      };
    });
    await visit.press("stop");
    assert.match(await visit.text("#log > :last-child"), /^Stopped/);
    assert.equal(await visit.enter("!kept"), "- : int = 7");
  }));

test("a program that reads asks for each number, and prints each line once", () =>
  visiting(async (visit) => {
    await visit.send("print 1; print (read ()); read () + 1");
    for (const line of ["20", "no number", "41"]) {
      await visit.page.waitForSelector("body.reading");
      await visit.send(line);
      await visit.page.waitForSelector(`#log .entry:has-text('read> ${line}')`);
    }
    await visit.idle();
    assert.match(await visit.text("#log"), /\+ 1\n1\n+read> 20\n20\n+read> no number\nError[^]*read> 41\n- : int = 42\n/);
    await visit.send("read ()");
    await visit.page.waitForSelector("body.reading");
    await visit.press("stop");
    assert.match(await visit.text("#log > :last-child"), /Paused at step 0/);
  }));

test("on a phone, a program that reads brings the prompt into view, and asks again when it is started again", () =>
  visiting(
    async (visit) => {
      await visit.page.selectOption("#example", "examples/factorial.l2");
      await visit.idle();
      assert.match(await visit.text("#ending"), /^The next step reads/);
      for (const [number, result] of [["3", "6"], ["4", "24"]]) {
        await visit.page.click("#run");
        await visit.page.waitForSelector("body.reading");
        assert.ok(await visit.isInView("#line"));
        await visit.send(number);
        await visit.idle();
        assert.ok(await visit.isInView("#run"));
        assert.equal(await visit.text("#term"), result);
        await visit.press("load");
      }
    },
    { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true },
  ));

test("the stage shows what is in play: a derivation that was asked for, a quiz, and no outdated run", () =>
  visiting(
    async (visit) => {
      await visit.press("run");
      await visit.press("present");
      await visit.press("type");
      assert.deepEqual([await visit.isInView("#counter"), await visit.isInView("#derivation")], [false, true]);
      await visit.press("first");
      assert.ok(await visit.isInView("#counter"));

      await visit.enter(":quiz 1 + 2 * 3");
      await visit.enter("1 + 6");
      assert.equal(await visit.text("#scene"), "⟨1 + 6, {}, [], []⟩");
      await visit.enter(":quit");

      assert.equal(await visit.page.locator("#scene.outdated").count(), 0);
      await visit.write("program", "1 + true");
      await visit.press("step");
      assert.equal(await visit.page.locator("#scene.outdated").count(), 1);
    },
    { viewport: { width: 1024, height: 480 } },
  ));

test("input that is too deep meets a limit, and loses nothing", () =>
  visiting(async (visit) => {
    await visit.enter("let kept = new 7");
    assert.equal(await visit.enter(`1${" + 1".repeat(499)}`), "- : int = 500");
    assert.equal(await visit.enter(`${"let x = 1 in ".repeat(200)}x`), "- : int = 1");
    assert.match(await visit.enter(`1${" + 1".repeat(10_000)}`), /nests deeper than the limit/);
    assert.match(await visit.enter(`${"(".repeat(3000)}1${")".repeat(3000)}`), /nests deeper than the limit/);
    assert.match(await visit.enter(":lang fun\nlet rec f x = 1 + f x in f 0"), /nests deeper than the limit/);
    assert.equal(await visit.enter(":lang l2\n!kept"), "- : int = 7");
  }));

test("files are chosen or dropped, and exports and sessions are downloaded", () =>
  visiting(async (visit) => {
    const buffer = Buffer.from("\ufeff(* ação *)\r\nx := 2 + 3", "utf16le");
    await visit.page.setInputFiles("#chooser", { name: "aula 1.imp", mimeType: "text/plain", buffer });
    await visit.page.waitForSelector("#prompt:text('imp 0>')");
    assert.equal(await visit.text("#program .cm-content"), "(* ação *)\nx := 2 + 3");
    const [name, tex] = await visit.downloaded(() => visit.enter(":export passos.tex"));
    assert.deepEqual([name, /SOMA3/.test(tex)], ["passos.tex", true]);
    const [, session] = await visit.downloaded(() => visit.enter(":step\n:save aula.session"));

    await visit.enter(":lang l0");
    const dataTransfer = await visit.page.evaluateHandle((text) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([text], "outra.session"));
      return dropped;
    }, session);
    await visit.page.dispatchEvent("#stage", "drop", { dataTransfer });
    await visit.page.waitForSelector("#prompt:text('imp 1>')");
    assert.equal(await visit.text("#term"), "x := 5");
  }));

test("every language of the menu runs its example", () =>
  visiting(async (visit) => {
    const languages = await visit.page.locator("#language option").evaluateAll((all) => all.map(({ value }) => value));
    assert.equal(languages.length, 18);
    for (const language of languages) {
      await visit.page.selectOption("#language", language);
      await visit.idle();
      await visit.press("run");
      assert.equal(await visit.page.inputValue("#language"), language);
    }
    assert.equal(await visit.page.locator("#log .fault").count(), 0, await visit.text("#log"));
  }));

test("a phone in Portuguese gets Portuguese, and nothing wider than its screen", () =>
  visiting(
    async (visit) => {
      await visit.press("step");
      assert.deepEqual([await visit.text("#step"), await visit.text("#counter")], ["Passo →", "passo 1"]);
      assert.equal(await visit.page.evaluate(() => document.documentElement.scrollWidth), 360);
      await visit.enter(":set locale en");
      assert.equal(await visit.text("#step"), "Step →");
    },
    { locale: "pt-BR", viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  ));

test("Tab reaches every control, and is trapped by no editor", () =>
  visiting(async (visit) => {
    const reached = new Set();
    for (let presses = 0; presses < 40; presses++) {
      await visit.page.keyboard.press("Tab");
      reached.add(await visit.page.evaluate(() => document.activeElement?.closest("[id]")?.id));
    }
    const missed = ["language", "open", "rules-tab", "program", "step", "stop", "entry", "submit"];
    assert.deepEqual(missed.filter((id) => !reached.has(id)), []);
  }));
