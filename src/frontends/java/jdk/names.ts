export const names = (text: string) => new Set(text.trim().split(/\s+/));
