const icons = {
  pause: 'M5 3v10M11 3v10',
  resume: 'M4.5 3v10l8.5-5z',
  step: 'M3.5 3.5v9l6.5-4.5zM13 3v10',
  reset: 'M2.5 2.5v3.5h3.5M2.8 6a5.5 5.5 0 1 1-.1 3.5',
  download: 'M8 2v8M4.5 7l3.5 3.5L11.5 7M3 13.5h10',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10 3v10M12 4v8',
  share: 'M6.5 9.5l3-3M7 4.5l1.2-1.2a3 3 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3 3 0 0 1-4.5-4.5L4.5 7',
  add: 'M8 3v10M3 8h10',
  undo: 'M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7',
  redo: 'M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9',
  file: 'M2 4.5v8h12v-7H7.5L6 3.5H2z',
  close: 'M4 4l8 8M12 4l-8 8',
};

export const Icon = ({ name }: { name: keyof typeof icons }) => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d={icons[name]} />
  </svg>
);
