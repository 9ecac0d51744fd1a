/** `quasipath/report`: a study for people to read. Apart, since it holds a plotting library. */
export { studyHtml, studySvg } from './report/study-html.js';
export { studyText } from './report/study-text.js';
