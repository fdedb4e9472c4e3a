import { type Page, test } from "@playwright/test";
import { checkField, expect } from "boresight/playwright";

test.use({ viewport: { width: 390, height: 760 }, deviceScaleFactor: 1.5, isMobile: true, hasTouch: true });

const field = (page: Page, bug = "") => ({
  open: () => page.goto(`/field.html?bug=${bug}`),
  beforeTrio: () => page.getByRole("button", { name: "Add a fracture" }).click(),
  afterTrio: async () => {
    await page.getByLabel("Kind").fill("joint");
    await page.getByRole("button", { name: "Keep" }).click();
  },
  save: async () => {
    const { record, jpeg } = await page.evaluate<{ record: object; jpeg: string }>("save()");
    return { record, capture: Buffer.from(jpeg, "base64") };
  },
});

test("Field saves what was tapped", async ({ page }) => {
  await expect(page).toSaveWhatWasTapped({ ...field(page), keep: "kept/phone" });
});

for (const [bug, code, words] of [["taps", "field-taps", /[23]\.\d CSS px right/], ["photo", "field-photo", /[45]\.\d px below/], ["stretch", "field-photo", /10[45]\.\d%/]] as const) {
  test(`a fault of the ${bug} is ${code}`, async ({ page }) => {
    const { verdict, causes, faults } = await checkField(page, field(page, bug));
    expect([verdict, causes.map((cause) => cause.code), faults]).toEqual(["disagree", [code], ["field"]]);
    expect(causes[0].message).toMatch(words);
  });
}

test("taps that do not register are unproven, and fail the matcher", async ({ page }) => {
  const deaf = { ...field(page), beforeTrio: undefined, afterTrio: undefined };
  await expect(expect(page).toSaveWhatWasTapped(deaf)).rejects.toThrow(/Verdict: unproven\n6 targets were tapped, and the record has 0 points/);
});
