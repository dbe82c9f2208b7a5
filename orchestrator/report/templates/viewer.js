const viewer = document.getElementById("viewer");
const picture = document.getElementById("picture");
const MOST_ZOOM = 32;
let scale = 1, left = 0, top_ = 0;

function show() {
  left = Math.min(0, Math.max(left, viewer.clientWidth * (1 - scale)));
  top_ = Math.min(0, Math.max(top_, viewer.clientHeight * (1 - scale)));
  picture.style.transform = `translate(${left}px, ${top_}px) scale(${scale})`;
}

function zoom(factor, event) {
  const box = viewer.getBoundingClientRect();
  const x = event ? event.clientX - box.left : box.width / 2;
  const y = event ? event.clientY - box.top : box.height / 2;
  const change = Math.min(MOST_ZOOM, Math.max(1, scale * factor)) / scale;
  [scale, left, top_] = [scale * change, x + (left - x) * change, y + (top_ - y) * change];
  show();
}

viewer.addEventListener("wheel", (event) => {
  // Otherwise the picture would trap someone who is scrolling past it.
  if (!event.ctrlKey && !viewer.contains(document.activeElement)) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.25 : 0.8, event);
}, { passive: false });
picture.addEventListener("dblclick", (event) => zoom(2, event));
picture.addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  left += event.movementX;
  top_ += event.movementY;
  show();
});
document.getElementById("closer").onclick = () => zoom(2);
document.getElementById("farther").onclick = () => zoom(0.5);
document.getElementById("whole").onclick = () => zoom(0);
